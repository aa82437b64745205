"""Runs inside FreeCAD, on its Python (3.8 or later), and so imports nothing from cadplug."""
