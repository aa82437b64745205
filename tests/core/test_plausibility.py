"""A slip of unit or decimal point is calculated as typed, and never passes unremarked."""

import pytest

from cadplug.language.locale import Locale
from tests.core.drafts import PROJECT, Draft
from tests.support import findings, run

STEEL, K = 'material = "steel-medium"', "k_factor = 85"


@pytest.mark.parametrize(
    ("line", "typed", "words"),
    [
        (STEEL, f"{STEEL}\nc = 12", "C is 12,"),
        (STEEL, f"{STEEL}\nc = 1200", "C is 1200,"),
        (STEEL, f'{STEEL}\nroughness = "0.05 m"', "roughness is 50.0000 mm"),
        (K, "k_factor = 0.85", "hose reel is 0.8"),
        (K, f'{K}\nrise = "-150 m"', "to an outlet is 150.00 m"),
        (K, f'{K}\nhose = {{ length = "20 mm", bore = "45 mm" }}', "hose is 0.02 m"),
        (K, f'{K}\nhose = {{ length = "20 m", bore = "45 cm" }}', "hose is 450.0 mm"),
    ],
)
def test_a_slip_gives_one_warning(tmp_path, line, typed, words):
    (finding,) = findings(run(Draft(tmp_path).save(), PROJECT.replace(line, typed)), "implausible-value")
    assert (finding.severity, len(finding.sources) >= 3) == ("warning", True)
    assert words in Locale().say(finding.message)


@pytest.mark.parametrize(("level", "warnings"), [("1,20", 0), ("120", 1)])
def test_a_level_typed_in_centimetres(tmp_path, level, warnings):
    draft = Draft(tmp_path)
    draft.space.query("INSERT[name=='HYDRANT']").first.add_attrib("Z", level)
    assert len(findings(run(draft.save(), PROJECT), "implausible-value")) == warnings


def test_usual_figures_raise_no_doubt(tmp_path):
    usual = PROJECT.replace(K, f'{K}\nrise = "-3 m"\nhose = {{ length = "20 m", bore = "45 mm" }}')
    assert not findings(
        run(Draft(tmp_path).save(), usual.replace(STEEL, f"{STEEL}\nc = 100")), "implausible-value"
    )
