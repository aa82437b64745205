"""The FreeCAD add-on, and the command that puts it in place."""
