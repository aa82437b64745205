"""Calculate fire and plumbing pipework from the drawing itself."""

from cadplug.api import Outcome, check, diff, inspect, size
from cadplug.comparison.record import Difference
from cadplug.results_file import Results
from cadplug.version import __version__
from solver.errors import CadplugError

__all__ = [
    "CadplugError",
    "Difference",
    "Outcome",
    "Results",
    "__version__",
    "check",
    "diff",
    "inspect",
    "size",
]
