"""Packs runs into simulation jobs, leaving out those that are stored already."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from netbandit.simulation.cells import Cell, digest

_TARGET_SECONDS = 20.0  # against about one second of start-up
_MOST_PARTS = 80  # they go on the command line
_SLOW_NODE_FACTOR = 6
_SNAKEMAKE_MB = 500  # on a cluster, Snakemake's own processes run beside the job


class Part(NamedTuple):
    cell: Cell
    runs: range


@dataclass(frozen=True)
class Block:
    """One job: ranges of runs of one policy. It is stored with its runs."""

    label: str
    owner: str  # the first experiment that needs it
    code: str  # a digest of the source that it runs
    parts: list[dict[str, Any]]  # a cell's data, its key, and the runs `first` to `stop`
    seconds: float
    memory_gb: float
    uses_gurobi: bool

    @classmethod
    def of(cls, parts: list[Part], label: str, owner: str, code: str) -> "Block":
        data = [c.data | {"key": c.key, "first": r.start, "stop": r.stop} for c, r in parts]
        seconds = sum(len(runs) * cell.cost.seconds for cell, runs in parts)
        memory = max(cell.cost.memory_gb for cell, _ in parts)
        gurobi = any(cell.cost.uses_gurobi for cell, _ in parts)
        return cls(label, owner, code, data, round(seconds, 2), round(memory, 3), gurobi)

    def as_json(self) -> str:
        return json.dumps({field.name: getattr(self, field.name) for field in fields(self)})

    @property
    def policy(self) -> str:
        return self.parts[0]["policy"]["name"]

    @cached_property
    def name(self) -> str:
        """Other runs or other code give another name, so a stored block is never out of date."""
        content = [(part["key"], part["first"], part["stop"]) for part in self.parts]
        return f"{self.policy}/{self.owner}-{digest([self.code, content])[:10]}"

    @property
    def runs(self) -> int:
        return sum(part["stop"] - part["first"] for part in self.parts)

    @property
    def matrix_files(self) -> list[str]:
        return sorted({part["matrix_file"] for part in self.parts} - {None})

    @property
    def memory_mb(self) -> int:
        return math.ceil(1000 * self.memory_gb) + _SNAKEMAKE_MB

    @property
    def minutes(self) -> int:
        return 5 + math.ceil(_SLOW_NODE_FACTOR * self.seconds / 60)


def pack(parts: Iterable[Part], runs_per_job: int | None) -> Iterator[list[Part]]:
    """Fills one job after another, by count or by estimated time."""
    job: list[Part] = []
    room = capacity = runs_per_job or _TARGET_SECONDS
    for cell, runs in parts:
        weight = 1 if runs_per_job else cell.cost.seconds
        while runs:
            if job and (room < weight or len(job) == _MOST_PARTS):
                yield job
                job, room = [], capacity
            count = min(len(runs), max(1, int(room / weight)))
            job.append(Part(cell, runs[:count]))
            runs, room = runs[count:], room - count * weight
    if job:
        yield job


class Holdings:
    """Which block holds each run of each cell."""

    def __init__(self) -> None:
        self._held: dict[str, set[int]] = defaultdict(set)
        self._holders: dict[str, list[tuple[int, Block]]] = defaultdict(list)

    def add(self, block: Block) -> None:
        for part in block.parts:
            if new := set(range(part["first"], part["stop"])) - self._held[part["key"]]:
                self._held[part["key"]] |= new
                self._holders[part["key"]].append((min(new), block))

    def missing(self, parts: list[Part]) -> Iterator[Part]:
        for cell, runs in parts:
            for held, stretch in groupby(runs, self._held[cell.key].__contains__):
                if not held:
                    numbers = list(stretch)
                    yield Part(cell, range(numbers[0], numbers[-1] + 1))

    def blocks(self, cell: Cell, runs: int) -> list[Block]:
        return [block for first, block in self._holders[cell.key] if first < runs]
