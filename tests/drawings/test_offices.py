"""The reference plans, redrawn with the names, spellings, units and formats of other offices."""

import re
from collections import Counter
from dataclasses import dataclass, field

import ezdxf
import pytest
from ezdxf.math import Matrix44

from cadplug.inspection.survey import inspect_file
from solver.work_limits import WorkLimits
from tests.drawings.test_inspect import add_architecture
from tests.drawings.test_units import SCALES
from tests.support import CASES, findings, project_text, run

INCHES = {25: "1", 32: "1 1/4", 40: "1 1/2", 50: "2", 65: "2 1/2", 80: "3", 100: "4", 125: "5", 150: "6"}
ITALIAN = {"walls": "MURI", "partitions": "Tramezzi", "doors": "INFISSI", "desks": "Arredo", "tiles": "Pav"}


def italian_inches(text):
    def inches(size):
        whole, _, fraction = INCHES[int(size[1])].partition(" ")
        return f'%%C{whole}"{fraction}'

    return re.sub(r"DN(\d+)", inches, text).replace("h=", "quota ").replace(".", ",")


def american(text):
    text = re.sub(r"DN(\d+)", lambda size: INCHES[int(size[1])].replace(" ", "-") + '"', text)
    return re.sub(r"h=([+-][\d.]+)", lambda level: f"EL. {float(level[1]) / 0.3048:+.3f}'", text)


def british(text):
    text = re.sub(
        r"i=([\d.,]+)%", lambda slope: f"fall 1:{100 / float(slope[1].replace(',', '.')):.0f}", text
    )
    return re.sub(r"Ø(\d+)", r"\1mm dia", text)


@dataclass
class Office:
    case: str
    kind: str
    names: dict[str, str]
    # The unit drawn in and the one stated, as $INSUNITS.
    units: tuple[int, int] = (4, 4)
    spell: object = str
    background: dict[str, str] = field(default_factory=dict)
    as_block: str = ""


OFFICES = {
    "inches in Italian": Office(
        "car-park-sprinklers", "sprinkler",
        {"SPK-TUBI": "IM_Rete Sprinkler", "SPK-TESTI": "IM_Diametri", "SPRINKLER": "Testina_pend_K80",
         "POMPA": "Gruppo di pressurizzazione"},
        (5, 0), italian_inches, ITALIAN,
    ),
    "American": Office(
        "car-park-sprinklers", "sprinkler",
        {"SPK-TUBI": "FP-N-PIPING", "SPK-TESTI": "FP-N-TEXT", "SPRINKLER": "X17", "POMPA": "FIRE PUMP",
         "MONTANTE": "RISER UP", "SIMBOLI": "FP-N-HEADS"},
        (1, 1), american,
    ),
    "one layer for everything": Office(
        "car-park-sprinklers", "sprinkler",
        {"SPK-TUBI": "ANTINCENDIO", "SPK-TESTI": "ANTINCENDIO", "SIMBOLI": "ANTINCENDIO"}, (6, 4),
    ),
    "the plan as a block": Office(
        "warehouse-grid", "sprinkler",
        {"SPK-DN150": "Tubi 6in", "SPK-DN100": "Tubi 4in", "SPK-DN65": "Tubi_DN 65", "SPK-DN32": "Tubi Ø32"},
        (6, 1), as_block="Impianto sprinkler",
    ),
    "hydrants by number": Office(
        "car-park-hydrants", "hydrant",
        {f"ANT-DN{dn}": f"M-VVF-{dn}mm" for dn in INCHES} | {"UNI45": "Idrante a muro", "SIMBOLI": "0"},
        (5, 5), background=ITALIAN,
    ),
    "British drains": Office(
        "market-drainage", "drainage",
        {"SN-TUBI": "M-Ss_50_30-M_FoulDrainage", "SN-TESTI": "M-Zz_20-T_Annotation", "RECAPITO": "Outfall",
         "APPARECCHIO": "SF01"},
        spell=british,
    ),
    "water in metres": Office(
        "market-water", "water",
        {"AF-TUBI": "Adduzione idrica PEAD", "AF-TESTI": "Scritte", "APPARECCHIO": "Utenza",
         "POMPA": "Allaccio"},
        (6, 0), lambda text: text.replace("%%c", "PEAD De "), ITALIAN,
    ),
}  # fmt: skip


def redrawn(office, path):
    document = ezdxf.readfile(CASES / office.case / "drawing.dxf")
    add_architecture(document, seed=2)
    space, names = document.modelspace(), office.names | office.background
    matrix = Matrix44.scale(SCALES[document.units] / SCALES[office.units[0]])
    for block in [each.name for each in document.blocks if each.name in names]:
        document.blocks.rename_block(block, names[block])
    for entity in space:
        entity.transform(matrix)
        if entity.dxftype() == "TEXT" and entity.dxf.layer.endswith("TESTI"):
            entity.dxf.text = office.spell(entity.dxf.text)
        if entity.dxftype() == "INSERT":
            entity.dxf.name = names.get(entity.dxf.name, entity.dxf.name)
        entity.dxf.layer = names.get(entity.dxf.layer, entity.dxf.layer)
    if office.as_block:
        block = document.blocks.new(office.as_block)
        for entity in list(space):
            space.move_to_layout(entity, block)
        space.add_blockref(office.as_block, (0, 0))
    document.units = office.units[1]
    document.saveas(path)
    return path


def summed(study):
    """The metres of each size, and the number of things that draw water."""
    (system,) = study.systems
    metres = Counter()
    for pipe in system.network.pipes.values():
        metres[re.sub(r"\D", "", pipe.type.name)] += pipe.length
    return dict(metres), len(system.network.nodes_of("sprinkler", "wall-hydrant", "fixture"))


@pytest.mark.parametrize("name", OFFICES)
def test_inspect_then_check_reads_what_the_reference_project_reads(name, tmp_path):
    office = OFFICES[name]
    drawing = redrawn(office, tmp_path / "plan.dxf")
    study = run(drawing, inspect_file(drawing, WorkLimits()).project_text.replace("# material", "material"))
    without_nipples = re.sub(r"rise = .*\n(size = .*\n)?|\[\[systems\.(.|\n)*", "", project_text(office.case))
    metres, outlets = summed(run(CASES / office.case, without_nipples))
    assert summed(study) == (pytest.approx(metres, rel=0.005), outlets)
    assert study.project.systems[study.systems[0].network.name].kind == office.kind
    assert not findings(study, "suspect-units") + findings(study, "unread-label")
