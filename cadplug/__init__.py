"""Calculate fire and plumbing pipework from the drawing itself."""
