from pathlib import Path

import pytest

REAL = Path(__file__).parents[2] / "shared" / "real"


@pytest.fixture(scope="session")
def real():
    """Other people's drawings and models. They are not ours to copy, so they are read where they lie."""

    def find(name):
        if not (REAL / name).exists():
            pytest.skip(f"{name} is a third party's file, looked for in ../shared/real")
        return REAL / name

    return find
