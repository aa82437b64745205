"""A Study to files."""
