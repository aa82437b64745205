"""The viewer's frames at 10,000 heads in Chromium, with no graphics card, beside a frame at 60 a second."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.drawings import write_grid
from benchmarks.measure import Ratio
from cadplug.pipeline import study_of
from cadplug.writers.viewer import page as viewer

_SMOOTH_MS = 1000 / 60
_MOVES = {
    "pan": "camera.pan(3, 1)",
    "zoom": "camera.zoom(1.02, 500, 400)",
    "turn in 3D": "camera.turn(camera.yaw + 0.01, camera.tilt)",
}
_FRAMES = 90
_MOVE = """async () => {
    for (let frame = 0; frame < %d; frame++) {
        %s;
        painter.moved();
        await new Promise(requestAnimationFrame);
    }
}"""


def ratios() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        drawing, path = write_grid(Path(name), 10_000), Path(name) / "report.html"
        viewer.write(study_of([drawing], drawing.with_suffix(".toml")), path)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1400, "height": 850}, offline=True)
        page.goto(path.as_uri())
        session = browser.new_browser_cdp_session()

        def cpu_ms() -> float:
            processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
            return float(1000 * sum(each["cpuTime"] for each in processes))

        found = []
        for move, script in _MOVES.items():
            page.click("#space" if "3D" in move else "#plan")
            page.wait_for_timeout(1000)
            before = cpu_ms()
            page.evaluate(_MOVE % (_FRAMES, script))
            frame = (cpu_ms() - before) / _FRAMES
            what = f"Viewer, 10,000 heads, {move}: Chromium's CPU time for a frame / 1/60 s"
            found.append(Ratio(what, frame, _SMOOTH_MS, "ms", 1))
        return found
