import os
import shutil

import pytest


def program(name):
    """Its path. Without it the test is skipped, except in CI, where it must run."""
    path = shutil.which(name)
    if path is None:
        stop = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
        stop(f"{name} is not on PATH")
    return path
