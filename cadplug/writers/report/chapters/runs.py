"""The pipes that carry water in one case, turned to run with the flow, and the loops that they form."""

from __future__ import annotations

from collections import defaultdict, deque
from dataclasses import dataclass
from typing import get_args

from solver.devices import OUTLETS
from solver.network import Network, Pipe, Service
from solver.results import CaseResult, PipeResult
from solver.text import Text

# Less than this prints as zero in every unit.
_NO_FLOW = 1e-8
_MOST_ROWS_UNMERGED = 150


@dataclass(slots=True)
class Run:
    """One row of the pipe table: a pipe, or like pipes in a line with nothing drawn off between them."""

    start: str
    end: str
    pipes: list[Pipe]
    results: list[PipeResult]

    @property
    def name(self) -> str:
        return self.pipes[0].id + (f"+{len(self.pipes) - 1}" if len(self.pipes) > 1 else "")

    @property
    def length(self) -> float:
        return float(sum(pipe.length for pipe in self.pipes))

    @property
    def loss(self) -> float:
        return float(sum(result.loss for result in self.results))

    @property
    def boost(self) -> float:
        """What a pump adds, which `loss` holds as a negative local loss."""
        return float(-sum(min(result.local_loss, 0.0) for result in self.results))


def runs_of(network: Network, case: CaseResult) -> list[Run]:
    """In the order of the pipes' ids. Every drain is listed, since its slope matters even when dry."""
    runs = []
    for pipe in network.pipes.values():
        result = case.pipes.get(pipe.id)
        if result and (abs(result.flow) > _NO_FLOW or network.kind == "drainage"):
            ends = (pipe.start, pipe.end) if result.flow >= 0 else (pipe.end, pipe.start)
            runs.append(Run(*ends, [pipe], [result]))
    if len(runs) <= _MOST_ROWS_UNMERGED or network.kind in ("water", "drainage"):
        return runs
    return _merged(runs, network, case)


def _merged(runs: list[Run], network: Network, case: CaseResult) -> list[Run]:
    arriving: dict[str, list[Run]] = defaultdict(list)
    leaving: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        arriving[run.end].append(run)
        leaving[run.start].append(run)
    kept = {*case.open, case.critical}
    passing = {"junction", *OUTLETS}
    onward = {}
    for node, into in arriving.items():
        out = leaving.get(node, [])
        if len(into) == len(out) == 1 and node not in kept and network.nodes[node].kind in passing:
            before, after = into[0].pipes[0], out[0].pipes[0]
            alike = (before.type, before.c, before.roughness) == (after.type, after.c, after.roughness)
            if alike and not case.nodes[node].outflow:
                onward[node] = out[0]
    merged = [run for run in runs if run.start not in onward]
    for run in merged:
        while following := onward.pop(run.end, None):
            run.end = following.end
            run.pipes += following.pipes
            run.results += following.results
    return merged


def by_service(runs: list[Run]) -> list[tuple[Text | None, Run]]:
    """Cold before hot before return, each with its name where there is more than one."""
    services = [name for name in get_args(Service) if any(run.pipes[0].service == name for run in runs)]
    if len(services) < 2:
        return [(None, run) for run in runs]
    return [
        (Text(f"report.legend.{service or 'other'}"), run)
        for service in (*services, None)
        for run in runs
        if run.pipes[0].service == service
    ]


def critical_runs(runs: list[Run], case: CaseResult) -> list[Run]:
    by_first_pipe = {run.pipes[0].id: run for run in runs}
    return [by_first_pipe[pipe] for pipe in case.critical_path if pipe in by_first_pipe]


def loops_of(runs: list[Run]) -> list[list[tuple[Run, bool]]]:
    """Independent loops, each as its runs in order and whether each is walked with the flow.

    Each loop is the shortest that its last run closes, and no earlier loop has that run.
    """
    meeting: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        meeting[run.start].append(run)
        meeting[run.end].append(run)
    laid: dict[str, list[Run]] = {}
    done: set[int] = set()
    loops = []
    for root in meeting:
        queue = deque([] if root in laid else [root])
        laid.setdefault(root, [])
        while queue:
            node = queue.popleft()
            for run in meeting[node]:
                if id(run) in done:
                    continue
                other = run.end if node == run.start else run.start
                if other in laid:
                    loops.append([(run, True), *_shortest_way(run.end, run.start, laid)])
                else:
                    queue.append(other)
                done.add(id(run))
                laid[node].append(run)
                laid.setdefault(other, []).append(run)
    return loops


def _shortest_way(start: str, goal: str, laid: dict[str, list[Run]]) -> list[tuple[Run, bool]]:
    towards_goal: dict[str, Run | None] = {goal: None}
    queue = deque([goal])
    while start not in towards_goal:
        node = queue.popleft()
        for run in laid[node]:
            other = run.end if node == run.start else run.start
            if other not in towards_goal:
                towards_goal[other] = run
                queue.append(other)
    way, node = [], start
    while step := towards_goal[node]:
        way.append((step, step.start == node))
        node = step.end if step.start == node else step.start
    return way
