"""The material that a layer's name gives away."""

from __future__ import annotations

from layer_maps.matching import match

_FOR_DRAINS = {
    "pvc-sewer": "*^PVC^*^SN^*",
    "pvc-drain": "*^PVC^*, *^UPVC^*",
    "pp-drain": "*^PP^*, *POLIPROPILENE*",
    "cast-iron-drain": "*GHISA*, *CAST*IRON*",
    "pe-drain": "*^PEAD^*, *^HDPE^*, *^PEHD^*",
}
_FOR_PRESSURE = {
    "pex": "*^PEX^*, *^PE?X^*, ~*^AL^*",
    "multilayer": "*MULTISTRATO*, *MULTILAYER*, *^PEX^*^AL^*",
    "pe100-sdr17": "*^PE^*PN10*, *^PEAD^*PN10*, *HDPE*PN10*, *SDR17*, *SDR?17*",
    "pe100-sdr11": "*^PEAD^*, *^HDPE^*, *^MDPE^*, *^PEHD^*, *^PE{size}*, *^PE?{size}*, *POLIETILENE*",
    "steel-sch10": "*SCH10*, *SCH?10*",
    "steel-sch40": "*SCH40*, *SCH?40*",
    "copper": "*^RAME^*, *COPPER*",
    "ppr-sdr6": "*^PPR^*, *^PP?R^*",
    "stainless": "*^INOX^*, *STAINLESS*",
    "steel-medium": "*ACCIAIO*, *ZINCAT*, *^STEEL^*, *^GALV*",
}


def material_in(layer: str, *, is_drain: bool) -> str | None:
    named = _FOR_DRAINS if is_drain else _FOR_PRESSURE
    return next((material for material, glob in named.items() if match(glob, layer)), None)


def are_unlike(material: str, other: str) -> bool:
    """Whether two of these materials are of different stuff, and not just two series of it."""
    stuffs = {_stuff(each) for each in (material, other)}
    return len(stuffs) == 2 and stuffs <= set(map(_stuff, _FOR_DRAINS | _FOR_PRESSURE))


def _stuff(material: str) -> str:
    return material.lower().partition("-")[0].removesuffix("100")
