"""Pipes that follow one another with the same figures are one run, and get one label between them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from solver.network import Pipe


def runs_of(pipes: Sequence[Pipe], figures: Mapping[str, Hashable]) -> list[list[Pipe]]:
    """Two pipes are joined at a node where no third has the same `figures`. Each run is in order."""
    meeting: dict[tuple[str, Hashable], list[Pipe]] = {}
    for pipe in pipes:
        own = figures[pipe.id]
        meeting.setdefault((pipe.start, own), []).append(pipe)
        meeting.setdefault((pipe.end, own), []).append(pipe)
    seen: set[str] = set()

    def onwards(pipe: Pipe, node: str) -> list[Pipe]:
        found = []
        while len(pair := meeting[node, figures[pipe.id]]) == 2:
            pipe = pair[pair[0] is pipe]
            if pipe.id in seen:
                break
            seen.add(pipe.id)
            found.append(pipe)
            node = pipe.other_end(node)
        return found

    runs = []
    for pipe in pipes:
        if pipe.id not in seen:
            seen.add(pipe.id)
            runs.append([*reversed(onwards(pipe, pipe.start)), pipe, *onwards(pipe, pipe.end)])
    return runs
