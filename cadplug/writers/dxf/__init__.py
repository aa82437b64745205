"""Results drawn on CADPLUG-* layers: in the user's drawing, or in a drawing of their own."""
