import ezdxf
import pytest
import shapely

from cadplug.language.locale import Locale
from cadplug.pipeline import study_of
from cadplug.writers.dxf import annotated, clouds, overlay
from tests.cad.drawings import on, sound, tee, words_on, written
from tests.support import CASES, run


def test_the_overlay_is_our_layers_alone_in_the_drawings_units(tmp_path):
    study = run(CASES / "car-park-hydrants")
    alone = written(overlay, study, tmp_path / "overlay.dxf")
    whole = written(annotated, study, tmp_path / "annotated.dxf")
    assert alone.units == ezdxf.units.MM
    assert len(alone.modelspace()) == len(on(alone, "CADPLUG-")) == len(on(whole, "CADPLUG-"))
    hydrants = [each.dxf.insert.vec2 for each in whole.modelspace().query('INSERT[name=="UNI45"]')]
    rings = [shapely.LineString(ring.vertices()).centroid for ring in on(alone, "CADPLUG-OPEN")]
    assert len(rings) == 8
    assert all(any(each.distance((ring.x, ring.y)) < 1 for each in hydrants) for ring in rings)


def test_a_wrong_header_is_repeated_so_that_cad_does_not_scale_the_reference(tmp_path):
    study = tee(tmp_path, change=lambda document: setattr(document, "units", ezdxf.units.IN))
    document = written(overlay, study, tmp_path / "overlay.dxf")
    assert document.units == ezdxf.units.IN
    assert (10, 8, 0) in [tuple(each.dxf.center) for each in on(document, "CADPLUG-FINDINGS", "CIRCLE")]


def test_an_overlay_marked_twice_keeps_its_results_under_one_notice(tmp_path):
    good = written(overlay, tee(tmp_path), tmp_path / "0.dxf")
    overlay.mark_out_of_date(tmp_path / "0.dxf", tmp_path / "1.dxf", "cut\noff", Locale())
    overlay.mark_out_of_date(tmp_path / "1.dxf", tmp_path / "2.dxf", "è bloccato", Locale("it"))
    once, twice = sound(tmp_path / "1.dxf"), sound(tmp_path / "2.dxf")
    assert words_on(once, "CADPLUG-OUT-OF-DATE") == "RESULTS OUT OF DATE\ncut off"
    assert words_on(twice, "CADPLUG-OUT-OF-DATE") == "RISULTATI NON AGGIORNATI\nè bloccato"
    notice = on(twice, "CADPLUG-OUT-OF-DATE")
    assert len(twice.modelspace()) == len(good.modelspace()) + len(notice)
    headline = on(twice, "CADPLUG-OUT-OF-DATE", "TEXT")[0]
    assert headline.dxf.height > 2 * max(text.dxf.height for text in on(good, "CADPLUG-", "TEXT"))


@pytest.mark.parametrize("kept", [0, 300, 20_000])
def test_a_damaged_overlay_gives_way_to_the_notice(kept, tmp_path):
    overlay.write(tee(tmp_path), tmp_path / "0.dxf")
    (tmp_path / "0.dxf").write_bytes((tmp_path / "0.dxf").read_bytes()[:kept])
    overlay.mark_out_of_date(tmp_path / "0.dxf", tmp_path / "1.dxf", "locked", Locale())
    assert words_on(sound(tmp_path / "1.dxf")) == "RESULTS OUT OF DATE\nlocked"


def clouded(folder, marks):
    network = [[(0, 0, 3), (9, 0, 3)], [(9, 0, 3), (30, 5, 3)]]
    clouds.write_clouds(folder / "clouds.dxf", marks, network, 0.001)
    document = sound(folder / "clouds.dxf")
    return document, [shapely.Polygon(each.vertices()) for each in on(document, "CADPLUG-", "LWPOLYLINE")]


def test_clouds_surround_a_pipe_a_riser_and_a_point(tmp_path):
    bend = [[(9, 9, 3), (9, 0, 3)], [(0, 0, 3), (9, 0, 3)]]
    marks = [(bend, "DN50 → DN65"), ([[(20, 0, 0), (20, 0, 4)]], "riser"), ([[(30, 5, 0)]], "outlet")]
    document, rims = clouded(tmp_path, marks)
    assert document.units == ezdxf.units.MM
    assert words_on(document).splitlines() == [text for _, text in marks]
    assert len(rims) == 3
    assert all(rim.exterior.is_ccw for rim in rims)
    assert all(
        bulge > 0 for each in on(document, "CADPLUG-", "LWPOLYLINE") for (bulge,) in each.get_points("b")
    )
    covered = shapely.union_all(rims)
    points = [point for paths, _ in marks for path in paths for point in path]
    assert all(covered.contains(shapely.Point(1000 * x, 1000 * y)) for x, y, _ in points)
    assert not covered.contains(shapely.Point(4500, 4500))


def test_changes_that_touch_share_a_cloud_and_keep_their_words(tmp_path):
    document, rims = clouded(tmp_path, [([[(0, 0, 3), (9, 0, 3)]], "added"), ([[(9, 0, 3)]], "outlet")])
    assert len(rims) == 1
    assert words_on(document).split() == ["added", "outlet"]


@pytest.mark.parametrize("marks", [[], [([], "nowhere")], [([[]], "nowhere")]])
def test_no_change_is_an_empty_drawing(marks, tmp_path):
    assert len(clouded(tmp_path, marks)[0].modelspace()) == 0


def test_a_dwg_gets_the_same_overlay_as_its_dxf_twin(real, tmp_path):
    rings = []
    for name in ("apartments.dwg", "apartments.dxf"):
        study = study_of([real(f"drawings/{name}")], real("drawings/apartments.toml"))
        document = written(overlay, study, tmp_path / "overlay.dxf")
        centres = (shapely.LineString(each.vertices()).centroid for each in on(document, "CADPLUG-OPEN"))
        rings.append((document.units, sorted((round(each.x, 2), round(each.y, 2)) for each in centres)))
    assert rings[0] == rings[1]
    assert rings[0][1]
