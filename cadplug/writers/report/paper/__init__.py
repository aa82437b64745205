"""Sets the chapters on PDF pages."""
