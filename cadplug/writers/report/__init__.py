"""The calculation report: its content, and its PDF and spreadsheet forms."""
