"""What the report says, chapter by chapter, in no particular format."""
