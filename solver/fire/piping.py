"""Which pipes feed which outlets, from the network's shape alone."""

from __future__ import annotations

import heapq
import math
import random
from collections import Counter
from collections.abc import Collection

from solver.network import Network, Pipe


class Piping:
    """`distance` is along the pipes from a source, nearest node first; `inlet` is each one's last pipe."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.pipes_at: dict[str, list[Pipe]] = {node: [] for node in network.nodes}
        for pipe in network.pipes.values():
            self.pipes_at[pipe.start].append(pipe)
            self.pipes_at[pipe.end].append(pipe)
        self.distance: dict[str, float] = {}
        self.inlet: dict[str, Pipe] = {}
        self._walk_from_sources()
        self.looped = self._pipes_on_loops()

    def _walk_from_sources(self) -> None:
        queue = [(0.0, node.id, "") for node in self.network.nodes_of("source")]
        heapq.heapify(queue)
        while queue:
            distance, node, inlet = heapq.heappop(queue)
            device = self.network.nodes[node].device
            if node in self.distance or (device and device.closed):
                continue
            self.distance[node] = distance
            if inlet:
                self.inlet[node] = self.network.pipes[inlet]
            for pipe in self.pipes_at[node]:
                if (other := pipe.other_end(node)) not in self.distance:
                    heapq.heappush(queue, (distance + pipe.length, other, pipe.id))

    def _pipes_on_loops(self) -> set[str]:
        # Each pipe that closes a loop marks its two ends; the marks cancel where their routes meet.
        on_routes = {pipe.id for pipe in self.inlet.values()}
        marks = dict.fromkeys(self.distance, 0)
        numbers = random.Random(0)
        looped = set()
        for pipe in self.network.pipes.values():
            if pipe.id not in on_routes and pipe.start in marks and pipe.end in marks:
                mark = numbers.getrandbits(64)
                marks[pipe.start] ^= mark
                marks[pipe.end] ^= mark
                looped.add(pipe.id)
        for node, pipe in reversed(self.inlet.items()):
            if marks[node]:
                marks[pipe.other_end(node)] ^= marks[node]
                looped.add(pipe.id)
        return looped

    def outlets_fed(self, outlets: Collection[str]) -> dict[str, int]:
        """How many of the outlets each pipe feeds, if any. A pipe on a loop may feed them all."""
        beyond = Counter(outlets)
        fed = dict.fromkeys(self.looped, len(outlets)) if outlets else {}
        for node, pipe in reversed(self.inlet.items()):
            if node in beyond:
                beyond[pipe.other_end(node)] += beyond[node]
                fed.setdefault(pipe.id, beyond[node])
        return fed

    def last_upstream(self, kind: str) -> dict[str, str]:
        """For each node at or past a device of that kind, the last such device on its way."""
        found: dict[str, str] = {}
        for node in self.distance:
            if self.network.nodes[node].kind == kind:
                found[node] = node
            elif node in self.inlet and (before := self.inlet[node].other_end(node)) in found:
                found[node] = found[before]
        return found

    def within(self, start: str, end: str, length: float) -> bool:
        """Whether pipes of at most that length join two nodes."""
        for near, far in ((start, end), (end, start)):
            if (inlet := self.inlet.get(far)) and near in (inlet.start, inlet.end) and inlet.length <= length:
                return True
        queue, reached = [(0.0, start)], {start: 0.0}
        while queue and end not in reached:
            distance, node = heapq.heappop(queue)
            for pipe in self.pipes_at[node]:
                other, further = pipe.other_end(node), distance + pipe.length
                if further <= length and further < reached.get(other, math.inf):
                    reached[other] = further
                    heapq.heappush(queue, (further, other))
        return end in reached
