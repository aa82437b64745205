import math
import random
from itertools import combinations

import pytest
import shapely

from cadplug.writers.placement import Box, Placer, readable_angle


def polygon(box):
    flat = shapely.box(-box.width / 2, -box.height / 2, box.width / 2, box.height / 2)
    turned = shapely.affinity.rotate(flat, box.angle, origin=(0, 0), use_radians=True)
    return shapely.affinity.translate(turned, box.x, box.y)


@pytest.mark.parametrize("seed", range(3))
def test_no_label_covers_another_or_leaves_the_bounds(seed):
    chance = random.Random(seed)
    placer = Placer(1.0, bounds=(0, 0, 120, 120))
    boxes = [Box(60, 60, 30, 20, 0.4)]
    placer.keep_clear(boxes[0])
    for count in range(300):
        a, b = [(chance.uniform(0, 120), chance.uniform(0, 120)) for _ in range(2)]
        size, insist = (chance.uniform(3, 12), 2.5), count % 3 == 0
        place, where = (placer.near_point, a) if count % 2 else (placer.along_path, [a, b])
        boxes.append(place(where, *size, insist=insist))
    shapes = [polygon(box) for box in boxes if box]
    assert 100 < len(shapes) < 300
    assert not any(a.intersects(b) for a, b in combinations(shapes, 2))
    assert all(shapely.box(0, 0, 120, 120).buffer(1e-9).contains(shape) for shape in shapes)


def test_a_label_keeps_off_a_line_while_it_can():
    placer = Placer(1.0)
    placer.avoid_line([(0, 1), (20, 1)])
    box = placer.near_point((5, 0), 4, 1)
    assert not polygon(box).intersects(shapely.LineString([(0, 1), (20, 1)]))


def test_only_a_label_that_insists_moves_out_on_a_leader():
    placer = Placer(1.0)
    placer.keep_clear(Box(0, 0, 5, 5))
    assert placer.near_point((0, 0), 4, 1) is None
    assert placer.near_point((0, 0), 4, 1, insist=True).leader == (0, 0)


@pytest.mark.parametrize(
    ("end", "degrees"), [((1, 0), 0), ((-1, 0), 0), ((0, 1), 90), ((0, -1), 90), ((-1, 1), -45)]
)
def test_text_is_never_upside_down(end, degrees):
    assert math.degrees(readable_angle((0, 0), end)) == pytest.approx(degrees)


def test_a_label_changes_side_to_miss_a_wall_but_takes_no_leader():
    placer = Placer(1.0)
    placer.avoid_scenery([(-20, 1), (20, 1)])
    assert placer.near_point((0, 0), 5, 1, insist=True).y < 0
    boxed_in = Placer(1.0)
    for y in range(-30, 30):
        boxed_in.avoid_scenery([(-40, y / 2), (40, y / 2)])
    assert boxed_in.near_point((0, 0), 5, 1, insist=True).leader is None


def test_a_pipes_leader_does_not_run_along_the_pipe():
    placer = Placer(1.0)
    for y in (-22, 22):
        placer.keep_clear(Box(0, y, 100, 42))
    assert placer.along_path([(-1, 0), (1, 0)], 5, 1, insist=True) is None
