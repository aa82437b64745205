"""The viewer, in a real Chromium."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.drawings import PROJECT, write_grid
from cadplug.pipeline import study_of
from cadplug.writers.viewer import page as viewer
from tests.cad.drawings import tee
from tests.cad.programs import program
from tests.support import CASES, run

MARKUP = "</script><img src=x onerror=alert(1)><b>{{style}}"
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def opened(browser, tmp_path):
    @contextmanager
    def open_page(study):
        path = tmp_path / "report.html"
        viewer.write(study, path)
        page = browser.new_page(
            viewport={"width": 1200, "height": 800}, offline=True, reduced_motion="reduce"
        )
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        yield page
        page.close()
        assert faults == []

    return open_page


def pixel(page, x, y):
    """Where a point of the drawing, in metres, is in the window."""
    script = (
        "([x, y]) => (camera.project(x - data.origin[0], y - data.origin[1], 0, -1), [camera.x, camera.y])"
    )
    across, down = page.evaluate(script, [x, y])
    box = page.locator("#view").bounding_box()
    return box["x"] + across, box["y"] + down


def picture(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.getElementById('view').toDataURL()")


def details(page):
    return " ".join(page.inner_text("#details").split())


def test_a_click_gives_the_details_and_the_path_to_the_supply(opened, tmp_path):
    with opened(tee(tmp_path)) as page:
        page.mouse.click(*pixel(page, 15, 0))
        assert re.search(r"DN50 Bore 53.1 mm .* Flow 300.0 l/min Velocity 2.26 m/s", details(page))
        assert "2.131 bar → 2.000 bar" in details(page)
        page.mouse.click(*pixel(page, 20, 0))
        assert "Path to the supply Pipes 2 Length 20.00 m Pressure loss 0.262 bar" in details(page)
        page.mouse.click(*pixel(page, 10, 4))
        assert "Path to the supply Pipes 2 Length 18.00 m" in details(page)
        page.mouse.click(*pixel(page, 3, 5))
        expect(page.locator("#details")).to_be_hidden()


def test_pan_zoom_and_turn(opened, tmp_path):
    with opened(tee(tmp_path)) as page:
        x, y = pixel(page, 10, 0)
        width = pixel(page, 20, 0)[0] - x
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 40, y - 30, steps=3)
        page.mouse.up()
        page.mouse.wheel(0, -300)
        picture(page)
        assert pixel(page, 10, 0) == pytest.approx((x + 40, y - 30), abs=1.5)
        assert pixel(page, 20, 0)[0] - (x + 40) > 1.5 * width
        page.click("#space")
        before = picture(page)
        assert pixel(page, 20, 0)[1] != pytest.approx(pixel(page, 0, 0)[1], abs=20)
        page.drag_and_drop(
            "#view", "#view", source_position={"x": 300, "y": 300}, target_position={"x": 400, "y": 280}
        )
        assert picture(page) != before


def test_a_finding_flies_to_its_place(opened, tmp_path):
    with opened(tee(tmp_path)) as page:
        page.click("#findings .warning")
        picture(page)
        box = page.locator("#view").bounding_box()
        middle = (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        assert pixel(page, 10, 8) == pytest.approx(middle, abs=1)
        assert "In the drawing 10.00; 8.00" in details(page)


def test_the_car_park_by_search_and_by_colour(opened):
    with opened(run(CASES / "car-park-hydrants")) as page:
        expect(page.locator(".system")).to_contain_text(re.compile(r"1045.\d l/min.*4.52\d bar"))
        assert page.evaluate("data.background[0].lines.length") > 10
        page.fill("#search", "h58")
        page.press("#search", "Enter")
        assert re.search(r"Wall hydrant \d+ \(H58\).* At the nozzle 2.000 bar", details(page))
        pictures = set()
        for mode, word in (("pressure", "bar"), ("velocity", "m/s"), ("size", "DN125")):
            page.select_option("#colour", mode)
            expect(page.locator("#scale")).to_contain_text(word)
            pictures.add(picture(page))
        assert len(pictures) == 3


def test_the_case_selector_changes_the_figures(opened):
    with opened(run(CASES / "car-park-sprinklers")) as page:
        expect(page.locator(".system")).not_to_contain_text("3.260 bar")
        page.select_option(".case", "published")
        expect(page.locator(".system")).to_contain_text("3.260 bar")
        expect(page.locator("#scale")).to_contain_text("bar")


def test_a_drain_leads_to_its_outfall(opened):
    with opened(run(CASES / "market-drainage")) as page:
        page.select_option("#colour", "fill")
        page.evaluate("select(data.systems[0].nodes.find((node) => node.kind === 'Fixture'))")
        assert re.search(r"Invert level .* Path to the outfall Pipes \d", details(page))


def test_markup_stays_text_and_the_page_speaks_italian(opened, tmp_path):
    with opened(tee(tmp_path, tag=MARKUP, title=MARKUP, system="<i>rete", language="it")) as page:
        page.fill("#search", "<img")
        page.click("#matches button")
        assert page.title() == page.inner_text("h1") == MARKUP
        assert MARKUP in details(page)
        assert "Rete <i>rete" in details(page)
        assert "Pressione 2,000 bar" in details(page)
        assert page.locator("img, i").count() == 0


def test_a_large_network_is_not_redrawn_while_it_is_dragged(opened, tmp_path):
    uncalculated = PROJECT.split("[systems")[0]
    with opened(run(write_grid(tmp_path, 4096), uncalculated)) as page:
        count_strokes = """async () => {
            let strokes = 0;
            painter.context.stroke = () => strokes++;
            camera.pan(30, 10);
            painter.moved();
            await new Promise(requestAnimationFrame);
            const moving = strokes;
            await new Promise((done) => setTimeout(done, 2 * SETTLE_MS));
            return [moving, strokes > 0];
        }"""
        assert page.evaluate(count_strokes) == [0, True]


def test_a_contractors_drawing(opened, real):
    with opened(study_of([real("drawings/apartments.dxf")], real("drawings/apartments.toml"))) as page:
        page.evaluate("goTo(data.systems[0].nodeById.get(data.systems[0].case.critical))")
        assert "Pressure 0.483 bar" in details(page)
