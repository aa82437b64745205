"""What a layer's name suggests, where no built-in map knows it."""

from __future__ import annotations

import re

from layer_maps.matching import match, own_name

_PIPES = (
    "*PIPE*, *PIPING*, *^TUB?^*, *TUBAZ*, *CONDOTT*, *^RETE^*, *PLUMB*, *PLMB*, *IDRIC*, *HYDRANT*, "
    "*SPRINK*, *SEWER*, *^DRAIN*, *WATER*MAIN*, *^MAINS^*, *^PN{size}*, *^DN{size}*, *^DN?{size}*, "
    "*^PVC^*, *^PEAD^*, *^HDPE^*, *^PPR^*, *^PEX^*, *^PE{size}*"
)
_OTHER_TRADES = (
    "A-*, S-*, E-*, I-*, DEFPOINTS, *WALL*, *^MUR?^*, *MURATUR*, *PARET*, *TRAMEZZ*, *DOOR*, *^PORT?^*, "
    "*WINDOW*, *FINESTR*, *INFISS*, *GLAZ*, *^GRID*, *^ASSI^*, *^AXES^*, *FURN*, *ARRED*, *STAIR*, "
    "*^SCALE^*, *CLNG*, *CEILING*, *SOFFIT*, *^DUCT*, *CANAL*, *^ELEC*, *ELETTR*, *LIGHT^*, *^LUCI^*, "
    "*STRUCT*, *STRUTT*, *^BEAM*, *PILASTR*, *^ARCH*, *^DIM^*, *DIMENS*, *QUOTATUR*, *HATCH*, *RETIN*, "
    "*TITLE*, *CARTIGLIO*, *LEGEND*, *BORDER*, *SQUADR*, *^GAS^*, *^FIXT*"
)
_MATERIALS = {
    "pe100-sdr17": "*^PE*PN10*, *HDPE*PN10*, *SDR17*",
    "pe100-sdr11": "*^PEAD^*, *^HDPE^*, *^PE^*",
    "steel-sch10": "*SCH10*, *SCH?10*",
    "steel-sch40": "*SCH40*, *SCH?40*",
    "copper": "*^RAME^*, *COPPER*",
    "multilayer": "*MULTISTRATO*",
    "pex": "*^PEX^*",
    "ppr-sdr6": "*^PPR^*",
    "steel-medium": "*ACCIAIO*",
}
_SIZE = re.compile(
    r"(?<![a-z])(?:dn|de|ø|pvc|pead|hdpe|pe|ppr|pex)[ _-]?(?!(?<=pe)(?:100|80)\D+\d)(\d{2,4})(?!\d)"
    r"|(?<!\d)(\d{2,4})[ _-]pn ?\d",
    re.IGNORECASE,
)


def says_pipe(layer: str) -> bool:
    return match(_PIPES, layer) is not None


def says_other_trade(layer: str) -> bool:
    return match(_OTHER_TRADES, own_name(layer)) is not None


def material_in(layer: str) -> str | None:
    return next((material for material, glob in _MATERIALS.items() if match(glob, layer)), None)


def size_in(layer: str) -> str | None:
    found = _SIZE.search(own_name(layer))
    return (found[1] or found[2]) if found else None
