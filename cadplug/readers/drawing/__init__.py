"""What DXF and DWG share: from a drawing's entities to a Sketch."""
