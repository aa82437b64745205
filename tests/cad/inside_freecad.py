"""Run by FreeCAD for test_freecad.py: uses the add-on as a designer would, and writes down what it saw."""

import json
import os
import time
import traceback
from pathlib import Path

import Arch
import Draft
import FreeCAD
import FreeCADGui
import importDXF
from FreeCAD import Vector
from PySide import QtCore, QtGui

JOB = json.loads(os.environ["CADPLUG_TEST_JOB"])
FOLDER = Path(JOB["folder"])
WINDOW = FreeCADGui.getMainWindow()


def pause(milliseconds=20):
    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(milliseconds, loop.quit)
    loop.exec_()


def press(command, answer=None):
    """Returns what the panel and the document show when the run has ended."""
    QtGui.QFileDialog.getOpenFileName = lambda *_: (answer or "", "")
    WINDOW.findChild(QtGui.QAction, f"cadplug_{command}").trigger()
    panel = WINDOW.findChild(QtGui.QDockWidget, "cadplugPanel")
    turns, deadline = 0, time.monotonic() + 200
    while panel.findChild(QtGui.QProgressBar).isVisible() and time.monotonic() < deadline:
        pause()
        turns += 1
    pause(100)
    findings, status = panel.findChild(QtGui.QListWidget), panel.findChild(QtGui.QLabel, "cadplugStatus")
    results = [item for item in FreeCAD.ActiveDocument.Objects if item.Name.startswith("CadplugResult")]
    lines = [item for item in results if item.TypeId == "Part::Feature" and item.Shape.Edges]
    return {
        "turns_while_running": turns,
        "status": status.text(),
        "plain": status.textFormat() == QtCore.Qt.PlainText,
        "cases": [box.currentText() for box in panel.findChildren(QtGui.QComboBox) if box.isVisible()],
        "findings": [findings.item(row).text() for row in range(findings.count())],
        "roots": [item.Label for item in results if not item.InList],
        "colours": len({item.ViewObject.LineColor for item in lines}),
        "length_m": sum(item.Shape.Length for item in lines) / 1000,
        "labels": [
            " ".join(map(str.strip, item.LabelText)) for item in results if hasattr(item, "LabelText")
        ],
    }


def click_finding(words):
    findings = WINDOW.findChild(QtGui.QListWidget, "cadplugFindings")
    findings.itemClicked.emit(findings.findItems(words, QtCore.Qt.MatchContains)[0])
    view = FreeCADGui.ActiveDocument.ActiveView
    camera = view.getCameraNode()
    focus = (
        Vector(*camera.position.getValue().getValue())
        + view.getViewDirection() * camera.focalDistance.getValue()
    )
    return {"focus": list(focus), "selected": [item.Label for item in FreeCADGui.Selection.getSelection()]}


def group(label, *members):
    holder = FreeCAD.ActiveDocument.addObject("App::DocumentObjectGroup")
    holder.Label, holder.Group = label, list(members)


def draw_a_tee():
    """10 m of wire in a layer, then 10 m of Arch pipe to an outlet. A filleted branch ends open."""
    document = FreeCAD.newDocument("tee")
    layer = Draft.make_layer("PIPE-DN50")
    layer.Group = [Draft.make_line(Vector(0, 0, 0), Vector(10000, 0, 0))]
    pipe = Arch.makePipe(Draft.make_line(Vector(10000, 0, 0), Vector(20000, 0, 0)), 60.3)
    group("PIPE", pipe)
    branch = Draft.make_wire(
        [Vector(5000, 0, 0), Vector(5000, 8000, 0), Vector(5000, 8000, 3000)], face=False
    )
    branch.Label, branch.FilletRadius = "Branch", 200
    group("PIPE-DN25", branch)
    group("PUMP", Draft.make_point(0, 0, 0))
    outlet = Draft.make_point(20000, 0, 0)
    outlet.Label = "<b>Città</b>"
    outlet.addProperty("App::PropertyString", "Q").Q = "300 l/min"
    group("TAKE-OFF", outlet)
    document.recompute()
    document.saveAs(str(FOLDER / "tee.FCStd"))
    return pipe


def use_the_add_on(seen):
    FreeCADGui.activateWorkbench("NoneWorkbench")
    FreeCADGui.activateWorkbench("PartWorkbench")
    for dock in WINDOW.findChildren(QtGui.QDockWidget):
        dock.setVisible(dock.objectName() == "Combo View")
    WINDOW.setGeometry(0, 0, 1400, 850)
    pause(200)
    seen["toolbar"] = WINDOW.findChild(QtGui.QToolBar, "cadplug").isVisible()
    for name, path in JOB["files"].items():
        seen[name] = press("check_file", path)
        for group_of_results in FreeCAD.ActiveDocument.Objects[:2]:
            FreeCADGui.ActiveDocument.toggleTreeItem(group_of_results, 2)
        pause(600)
        QtGui.QApplication.primaryScreen().grabWindow(WINDOW.winId()).save(str(FOLDER / f"{name}.png"))

    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Draft").SetBool("dxfShowDialog", False)
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/RecentFiles").SetString("MRU0", JOB["imported"])
    importDXF.open(JOB["imported"])
    seen["imported"] = press("check_document")

    pipe = draw_a_tee()
    seen["own"] = press("check_document")
    seen["clicked"] = click_finding("Warning")
    pipe.Diameter = 48.3
    seen["resized"] = press("check_document")
    seen["refused"] = press("choose_project", JOB["bad_project"])


def main():
    seen = {}
    try:
        use_the_add_on(seen)
    except Exception:
        seen["fault"] = traceback.format_exc()
    (FOLDER / "seen.json").write_text(json.dumps(seen, indent=1), encoding="utf-8")
    os._exit(0)


QtCore.QTimer.singleShot(0, main)
