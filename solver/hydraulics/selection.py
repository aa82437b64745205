"""Which outlets a case of the project file opens."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from solver.devices import OUTLETS
from solver.errors import CadplugError, suggest
from solver.hydraulics.settings import Case, Selection
from solver.network import Network, Node, Outline
from solver.quantities import in_window

# An outlet this far below an outline still stands on it.
_BELOW_FLOOR = 0.5


def named_outlets(network: Network, case: Case, place: str) -> list[Node]:
    """The outlets that the case opens or, for a search, chooses from; fed or not."""
    outlets = network.nodes_of(*OUTLETS)
    if isinstance(case.open, tuple):
        return _tagged(network, outlets, case.open, place)
    outlets = [node for node in outlets if node.device and not node.device.closed]
    return _selected(outlets, case.open, place) if isinstance(case.open, Selection) else outlets


def _tagged(network: Network, outlets: list[Node], tags: Sequence[str], place: str) -> list[Node]:
    if not tags:
        raise CadplugError("`open` names no outlet", 'List their tags, or write open = "all"', place=place)
    by_tag: dict[str, list[Node]] = {}
    for node in outlets:
        by_tag.setdefault(_folded(node.name), []).append(node)
    chosen: dict[str, Node] = {}
    for tag in tags:
        found = by_tag.get(_folded(tag), [])
        found = [node for node in found if node.tag] or found
        if len(found) > 1:
            points = " and ".join(f"({node.at[0]:.2f}, {node.at[1]:.2f}) m" for node in found[:2])
            cure = "Give each its own tag, or open them with { window = ... }"
            raise CadplugError(f"{len(found)} outlets have the tag '{tag}', at {points}", cure, place=place)
        if not found:
            other = next(
                (node for node in network.nodes.values() if _folded(node.tag or "") == _folded(tag)), None
            )
            problem = (
                f"'{tag}' is a {other.kind}, not an outlet" if other else f"no outlet has the tag '{tag}'"
            )
            raise CadplugError(problem, suggest(tag, [node.name for node in outlets], most=12), place=place)
        chosen[found[0].id] = found[0]
    return list(chosen.values())


def _folded(tag: str) -> str:
    return " ".join(tag.casefold().split())


def _selected(outlets: list[Node], selection: Selection, place: str) -> list[Node]:
    if selection == Selection():
        raise CadplugError("`open` is empty", "Give it a `window`, a `floor` or `worst`", place=place)
    if outlets and (floor := selection.floor) is not None:
        floors = list(dict.fromkeys(node.floor for node in outlets if node.floor))
        outlets = [node for node in outlets if node.floor and _folded(node.floor) == _folded(floor)]
        if not outlets:
            raise CadplugError(
                f"there is no outlet on a floor '{floor}'", suggest(floor, floors), place=place
            )
    if outlets and (window := selection.window) is not None:
        outlets = [node for node in outlets if in_window(window, node.at[0], node.at[1])]
        if not outlets:
            cure = "Give two opposite corners, in the drawing's own units"
            raise CadplugError("the window holds no outlet", cure, place=place)
    return outlets


def compartments(network: Network, ids: Iterable[str]) -> list[list[str]]:
    """The outlets of each outline. Those outside every outline are one more group."""
    groups: dict[int, list[str]] = {}
    for node_id in ids:
        node = network.nodes[node_id]
        around = [(index, outline) for index, outline in enumerate(network.outlines) if _holds(outline, node)]
        top = max((outline.points[0][2] for _, outline in around), default=0.0)
        own = [index for index, outline in around if outline.points[0][2] > top - _BELOW_FLOOR]
        for index in own or [-1]:
            groups.setdefault(index, []).append(node_id)
    return list(groups.values())


def _holds(outline: Outline, node: Node) -> bool:
    x, y, z = node.at
    if outline.floor and node.floor:
        if outline.floor != node.floor:
            return False
    elif outline.points[0][2] > z + _BELOW_FLOOR:
        return False
    inside = False
    for (x1, y1, _), (x2, y2, _) in pairwise((*outline.points, outline.points[0])):
        if (y1 > y) != (y2 > y) and x < x1 + (x2 - x1) * (y - y1) / (y2 - y1):
            inside = not inside
    return inside
