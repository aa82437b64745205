"""The project file: its keys, and reading it as people save it."""
