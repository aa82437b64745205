"""IFC models to a Sketch."""
