"""Showing what a file holds, and proposing a project file for it."""
