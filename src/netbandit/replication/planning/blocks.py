"""Packs runs into simulation jobs, keeping the blocks that are already finished."""

import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from netbandit.replication.cells import Cell
from netbandit.replication.planning.tasks import minutes_to_request
from netbandit.simulation.limits import cost_of

SIMULATE = "netbandit.replication.steps.simulate:simulate_block"
_TARGET_SECONDS = 30.0  # against about one second of start-up


@dataclass
class Block:
    """One job: ranges of runs of one policy. Its name is the hash of its task file."""

    folder: str
    parts: list[dict[str, Any]]  # a cell's data, its key, and the runs `first` to `stop`
    seconds: float
    memory_gb: float

    @cached_property
    def text(self) -> str:
        cost = {"seconds": round(self.seconds, 3), "memory_gb": round(self.memory_gb, 3)}
        return json.dumps({"function": SIMULATE, "arguments": {"parts": self.parts}} | cost)

    @cached_property
    def name(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]

    @property
    def file(self) -> str:
        return f"{self.folder}/{self.name}.json"

    @property
    def output(self) -> str:
        return f"{self.folder}/{self.name}.parquet"

    @property
    def runs(self) -> int:
        return sum(part["stop"] - part["first"] for part in self.parts)

    @property
    def matrix_files(self) -> list[str]:
        return sorted({part["matrix_file"] for part in self.parts} - {None})

    @property
    def memory_mb(self) -> int:
        return math.ceil(1000 * self.memory_gb)

    @property
    def minutes(self) -> int:
        return minutes_to_request(self.seconds)


def read_block(file: Path) -> Block | None:
    """None if the task file is missing or damaged."""
    try:
        task = json.loads(file.read_bytes())
        parts = task["arguments"]["parts"]
        block = Block(file.parent.as_posix(), parts, task["seconds"], task["memory_gb"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return block if block.name == file.stem else None


def plan_blocks(
    wanted: Iterable[tuple[Cell, int]], folder: str, runs_per_job: int | None
) -> dict[str, list[tuple[int, Block]]]:
    """For each cell's key, the blocks that hold its runs, each with the first run it adds."""
    cells: dict[str, Cell] = {}
    missing: dict[str, set[int]] = defaultdict(set)
    for cell, runs in wanted:
        cells[cell.key] = cell
        missing[cell.key].update(range(runs))
    holders: dict[str, list[tuple[int, Block]]] = defaultdict(list)

    def take(block: Block) -> None:
        for part in block.parts:
            gained = missing[part["key"]].intersection(range(part["first"], part["stop"]))
            if gained:
                missing[part["key"]] -= gained
                holders[part["key"]].append((min(gained), block))

    for block in _finished(folder):
        if block.runs <= (runs_per_job or block.runs):
            take(block)
    groups: dict[tuple[str, str | None], list[Cell]] = defaultdict(list)
    for cell in cells.values():
        groups[cell.policy.name, cell.matrix_file].append(cell)
    for (policy, _), group in groups.items():
        for block in list(_pack(group, missing, f"{folder}/{policy}", runs_per_job)):
            take(block)
    return holders


def _finished(folder: str) -> list[Block]:
    blocks = (read_block(file.with_suffix(".json")) for file in Path(folder).glob("*/*.parquet"))
    return sorted(filter(None, blocks), key=lambda block: (-block.runs, block.name))


def _pack(
    cells: list[Cell], missing: dict[str, set[int]], folder: str, runs_per_job: int | None
) -> Iterator[Block]:
    block, count = Block(folder, [], 0.0, 0.0), 0
    for cell in cells:
        cost = cost_of(cell.policy, cell.scenario, cell.row_width)
        for run in sorted(missing[cell.key]):
            too_long = block.seconds + cost.seconds > _TARGET_SECONDS
            if count and (count == runs_per_job if runs_per_job else too_long):
                yield block
                block, count = Block(folder, [], 0.0, 0.0), 0
            if count and (block.parts[-1]["key"], block.parts[-1]["stop"]) == (cell.key, run):
                block.parts[-1]["stop"] += 1
            else:
                block.parts.append(cell.data | {"key": cell.key, "first": run, "stop": run + 1})
            count += 1
            block.seconds += cost.seconds
            block.memory_gb = max(block.memory_gb, cost.memory_gb)
    if count:
        yield block
