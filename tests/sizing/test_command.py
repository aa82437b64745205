import shutil

import pytest

import cadplug
from tests.core.drafts import PROJECT, Draft
from tests.support import CASES, EXAMPLES


def copied(folder, tmp_path, more=""):
    shutil.copy(folder / "drawing.dxf", tmp_path)
    text = (folder / "drawing.toml").read_text(encoding="utf-8") + more
    (tmp_path / "drawing.toml").write_text(text, encoding="utf-8")
    return tmp_path / "drawing.dxf"


def sized(drawing, **options):
    return cadplug.size(drawing, output_dir=drawing.parent, only=["json"], **options)


def material(outcome):
    return sum(pipe.length_m * pipe.bore_mm for system in outcome.results.systems for pipe in system.pipes)


def growing(system):
    """Pipes with a larger bore than the one that feeds them; pipes run from `start` to `end`."""
    feeder = {pipe.end: pipe for pipe in system.pipes}
    return [pipe.id for pipe in system.pipes if pipe.bore_mm > feeder.get(pipe.start, pipe).bore_mm]


def messages(outcome, rule):
    return [finding.message for finding in outcome.results.findings if finding.rule == rule]


def assert_reads_back(outcome):
    again = cadplug.check(outcome.written[-1], only=[])
    assert outcome.written[-1].name.endswith(".sized.dxf")
    for ours, theirs in zip(outcome.results.systems, again.results.systems, strict=True):
        assert [pipe.size for pipe in ours.pipes] == [pipe.size for pipe in theirs.pipes]
        assert [case.supply for case in ours.cases] == [case.supply for case in theirs.cases]


def test_the_car_park_beats_the_rule_of_thumb_at_the_published_pressure(tmp_path):
    drawing = copied(CASES / "car-park-hydrants", tmp_path, 'supply_pressure = "4.523 bar"\n')
    outcome = sized(drawing)
    assert outcome.passed
    assert material(outcome) < 0.92 * material(cadplug.check(drawing, only=[]))
    assert growing(outcome.results.systems[0]) == []
    # A hydrant that the case leaves shut would draw 120 l/min: over 5 m/s in anything below DN25.
    (system,) = outcome.results.systems
    assert min(pipe.bore_mm for pipe in system.pipes if not system.cases[0].pipes[pipe.id].flow_lpm) > 27
    assert any("open in no case: 45" in message for message in messages(outcome, "sizing"))
    assert_reads_back(outcome)


def test_sizes_hold_for_the_worst_outlets_found_again(tmp_path):
    worst = '[[systems.hydrants.cases]]\nname = "worst"\nopen = { worst = 4 }\nmin_pressure = "2 bar"\n'
    drawing = copied(
        CASES / "car-park-hydrants", tmp_path, worst + '[sizing]\nsupply_pressure.hydrants = "5 bar"\n'
    )
    cases = cadplug.check(sized(drawing).written[-1], only=[]).results.systems[0].cases
    assert 4.9 < max(case.supply.pressure_bar for case in cases) <= 5.00001


def test_a_grid_needs_no_more_pressure_and_no_more_material(tmp_path):
    drawing = copied(CASES / "warehouse-grid", tmp_path)
    before, outcome = cadplug.check(drawing, only=[]), sized(drawing)
    was, now = (each.results.systems[0].cases[0].supply.pressure_bar for each in (before, outcome))
    assert outcome.passed
    assert now <= was + 1e-5
    assert material(outcome) <= material(before)
    assert_reads_back(outcome)


def test_drains_no_longer_shrink(tmp_path):
    outcome = sized(copied(CASES / "market-drainage", tmp_path))
    feeds = {pipe.start: pipe for pipe in outcome.results.systems[0].pipes}
    assert all(pipe.bore_mm <= feeds.get(pipe.end, pipe).bore_mm for pipe in feeds.values())
    assert messages(outcome, "size-reduction") == messages(outcome, "overfull") == []
    assert_reads_back(outcome)


@pytest.mark.parametrize("example", ["gym", "hydrants", "sprinklers", "spray"])
def test_every_example_still_passes_with_no_more_material(tmp_path, example):
    drawing = copied(EXAMPLES / example, tmp_path)
    outcome = sized(drawing)
    assert outcome.passed
    assert material(outcome) <= material(cadplug.check(drawing, only=[]))
    assert_reads_back(outcome)


def test_only_unsized_pipes_change_where_there_are_any(tmp_path):
    draft = Draft(tmp_path)
    draft.main[0].dxf.layer = "NEW"
    rule = '[[pipes]]\nlayer = "NEW"\nsystem = "fire"\nmaterial = "steel-medium"\n'
    draft.path.with_suffix(".toml").write_text(rule + PROJECT + 'supply_pressure = "4 bar"\n')
    outcome = sized(draft.save())
    # DN50 would do for the pressure, but it feeds a DN65.
    assert [(change.old, change.new) for change in outcome.results.size_changes] == [(None, "DN65")]
    assert outcome.passed
    assert messages(outcome, "missing-size") == []


def test_locked_pipes_keep_their_size(tmp_path):
    draft = Draft(tmp_path)
    rule = '[[pipes]]\nlayer = "DN40"\nsize = "DN40"\nsystem = "fire"\nmaterial = "steel-medium"\n'
    rule += "locked = true\n"
    draft.path.with_suffix(".toml").write_text(rule + PROJECT + 'supply_pressure = "6 bar"\n')
    pipes = sized(draft.save()).results.systems[0].pipes
    assert {pipe.size for pipe in pipes} == {"DN40"}


def test_an_outlet_too_high_for_any_size_is_named(tmp_path):
    draft = Draft(tmp_path)
    draft.line((5, 0, 0), (5, 0, 45), 40)
    draft.space.add_blockref("HYDRANT", (5, 0, 45)).add_attrib("TAG", "ROOF")
    draft.path.with_suffix(".toml").write_text(PROJECT + 'supply_pressure = "4 bar"\n')
    outcome = sized(draft.save())
    (message,) = messages(outcome, "not-sized")
    # 45 m at 0.098 bar a metre.
    assert all(words in message for words in ("ROOF", "height alone", "4.410 bar"))
    assert (outcome.passed, outcome.results.size_changes) == (False, ())


def test_a_case_that_asks_nothing_is_not_sized(tmp_path):
    outcome = sized(copied(CASES / "station-curtain", tmp_path))
    assert "min_pressure" in messages(outcome, "not-sized")[0]
    assert outcome.results.size_changes == ()


def test_a_pipe_that_only_borrows_its_size_counts_as_unsized(tmp_path):
    draft = Draft(tmp_path)
    draft.branches[0].dxf.layer = "NEW"
    rule = '[[pipes]]\nlayer = "NEW"\nsystem = "fire"\nmaterial = "steel-medium"\n'
    draft.path.with_suffix(".toml").write_text(rule + PROJECT + 'supply_pressure = "4 bar"\n')
    (change,) = sized(draft.save()).results.size_changes
    # 120 l/min at 2 bar: in 8 m and a tee, DN20 loses 1.7 bar and DN15 over 6.
    assert (change.old, change.new) == ("DN65", "DN20")


def test_a_models_sizes_are_read_back_from_the_drawing_beside_it(tmp_path):
    model, project = CASES / "car-park-hydrants" / "model.ifc", tmp_path / "project.toml"
    project.write_text(model.with_suffix(".toml").read_text() + 'supply_pressure = "4.523 bar"\n')
    outcome = cadplug.size(model, project=project, output_dir=tmp_path, only=["json"])
    again = cadplug.check(model, tmp_path / "model.sized.dxf", project=project, only=[])
    assert outcome.results.size_changes
    ours, theirs = outcome.results.systems[0], again.results.systems[0]
    assert [pipe.size for pipe in theirs.pipes] == [pipe.size for pipe in ours.pipes]
    assert theirs.cases == ours.cases


def test_each_floors_file_gets_its_own_sizes(tmp_path):
    drafts = [Draft(tmp_path, name) for name in ("ground", "first")]
    for draft in drafts:
        draft.document.blocks.new("RISER").add_circle((0, 0), 0.1)
        draft.space.add_blockref("RISER", (5, 0)).add_attrib("TAG", "R1")
    drafts[1].space.delete_entity(drafts[1].space.query("INSERT[name=='PUMP']")[0])
    drafts[1].main[0].dxf.start = (5, 0)
    floors = "".join(
        f'[[floors]]\nname = "{name}"\nlevel = "{level} m"\nfile = "{name}.dxf"\n'
        for name, level in (("ground", 0), ("first", 4))
    )
    riser = '[[symbols]]\nblock = "RISER"\nkind = "riser"\n'
    drafts[0].path.with_suffix(".toml").write_text(floors + riser + PROJECT + 'supply_pressure = "4 bar"\n')
    outcome = cadplug.size(*(draft.save() for draft in drafts), output_dir=tmp_path, only=["json"])
    assert [path.name for path in outcome.written[1:]] == ["ground.sized.dxf", "first.sized.dxf"]
    ours, again = outcome.results.systems[0], cadplug.check(*outcome.written[1:], only=[]).results.systems[0]
    assert {pipe.floor for pipe in ours.pipes if pipe.size == "DN25"} == {"ground", "first"}
    assert [pipe.size for pipe in again.pipes] == [pipe.size for pipe in ours.pipes]
