"""Foul and rain drainage, by gravity."""
