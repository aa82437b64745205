"""Our own files, damaged at random: each run ends in a result or in exit 2. CADPLUG_SEEDS=500 tries more."""

import os
import random
import re
import shutil

import pytest

from tests.support import CASES, EXAMPLES

SEEDS = range(int(os.environ.get("CADPLUG_SEEDS", "6")))
FILES = [
    *sorted(EXAMPLES.glob("*/drawing.*")),
    CASES / "car-park-hydrants" / "model.ifc",
    CASES / "car-park-hydrants" / "model.toml",
]
NUMBERS = [b"0", b"-1", b"1e300", b"nan", b"1e-300", b"99999999999", b"0.001", b"7", b"250"]


def damaged(data, chance):
    lines = data.split(b"\n")
    # A drawing's first half is tables that we never read.
    first = lines.index(b"ENTITIES") if b"ENTITIES" in lines and chance.random() < 0.8 else 0
    how = chance.choice(["number"] * 5 + ["drop", "repeat", "swap", "byte"])
    for _ in range(chance.choice([1, 1, 3, 10])):
        at, other = (chance.randrange(first, len(lines) - 2) for _ in range(2))
        if how == "number":
            lines = with_wrong_number(lines, first, chance)
        elif how == "drop":
            del lines[at : at + 2]
        elif how == "repeat":
            lines[at:at] = lines[at : at + 2]
        elif how == "swap":
            lines[at], lines[other] = lines[other], lines[at]
        else:
            cut = chance.randrange(len(lines[at]) + 1)
            lines[at] = lines[at][:cut] + chance.randbytes(1) + lines[at][cut + 1 :]
    return b"\n".join(lines)


def with_wrong_number(lines, first, chance):
    # Not a DXF group code, which stands alone on its line.
    figure = re.compile(rb"\d+\.\d*|(?<=[ \"=DN])\d+(?=[ \"\],])")
    places = [at for at in range(first, len(lines)) if figure.search(lines[at])]
    if not places:
        return lines
    at = chance.choice(places)
    found = chance.choice(list(figure.finditer(lines[at])))
    line = lines[at][: found.start()] + chance.choice(NUMBERS) + lines[at][found.end() :]
    return [*lines[:at], line, *lines[at + 1 :]]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}{path.suffix}")
def test_a_damaged_file_gives_a_result_or_one_message(path, seed, tmp_path, command):
    for each in path.parent.glob(f"{path.stem}.*"):
        shutil.copy(each, tmp_path)
    (tmp_path / path.name).write_bytes(damaged(path.read_bytes(), random.Random(f"{path.name}{seed}")))
    drawing = next(each for each in tmp_path.iterdir() if each.suffix != ".toml")
    status, _, err = command("check", drawing, "-o", tmp_path / "out", "--also", "html,xlsx")
    if status == 2:
        assert err.count("cadplug: ") == 1 and path.stem in err
        assert not list(tmp_path.glob("out/*"))
    else:
        results = (tmp_path / "out" / f"{path.stem}.results.json").read_text(encoding="utf-8")
        assert (status == 1) == ('"severity": "error"' in results)
        assert '"flow_lpm": null' not in results
