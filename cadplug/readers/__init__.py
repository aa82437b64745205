"""Drawings and models to a Sketch."""
