"""A series is one policy's runs in one experiment. A job plays a range of its seeds."""

import math
import re
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from netbandit.basics.imports import content_digest
from netbandit.basics.loading import files_of
from netbandit.basics.mappings import digest
from netbandit.replication.planning.points import PlayedPoint
from netbandit.simulation.cells import Cell

_TARGET_SECONDS = 30.0  # for a job, against about one second of start-up
_SLOW_NODE_FACTOR = 6
_SNAKEMAKE_MB = 500  # on a cluster, Snakemake's own processes run beside the job
_STORED = re.compile(r"seeds_(\d+)-(\d+)\.parquet")
_STEP = "netbandit.replication.steps.simulate:simulate_seeds"


class Needs:
    """What playing each of some cells once takes."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = list({cell.key: cell for cell in cells}.values())
        self.seconds = sum(cell.cost.seconds for cell in self.cells)
        self.memory_mb = _SNAKEMAKE_MB + math.ceil(1000 * max(c.cost.memory_gb for c in cells))
        self.gurobi = int(any(cell.cost.uses_gurobi for cell in cells))

    def minutes(self, runs: int) -> int:
        return 5 + math.ceil(_SLOW_NODE_FACTOR * runs * self.seconds / 60)

    @property
    def code(self) -> list[Path]:
        """The source of the policy, its loop, and any world or network model."""
        addresses = {
            address
            for cell in self.cells
            for address in (cell.policy.address, cell.policy.player, cell.scenario.world,
                            cell.scenario.network_model)
        }  # fmt: skip
        return sorted({file for each in addresses - {""} for file in _files_of(each)})


class Series:
    def __init__(self, policy: str, points: list[PlayedPoint]) -> None:
        self.policy, self.points = policy, points

    @cached_property
    def needs(self) -> Needs:
        return Needs([cell for point in self.points for cell in point.cells])

    @cached_property
    def spec(self) -> dict[str, Any]:
        """All that a job must know. What the points share stands once, to keep it short."""
        cells = [point.cells[0].data for point in self.points]
        options, own_options = _shared([cell["policy"]["options"] for cell in cells])
        scenario, own_scenarios = _shared([cell["scenario"] for cell in cells])
        points = [
            {"setting": point.setting, "value": point.value, "matrix": cell["matrix_file"]}
            | {"options": changed, "scenario": moved}
            for point, cell, changed, moved in zip(
                self.points, cells, own_options, own_scenarios, strict=True
            )
        ]
        return {
            "policy": cells[0]["policy"] | {"options": options},
            "scenario": scenario,
            "networks": [cell.scenario.network_number for cell in self.points[0].cells],
            "points": [{k: v for k, v in each.items() if v not in (None, {})} for each in points],
        }

    @cached_property
    def code(self) -> list[Path]:
        return sorted({*self.needs.code, *_files_of(_STEP)})

    @cached_property
    def folder(self) -> str:
        """Ends in a digest of the spec and the code, so a stored run is never out of date."""
        name = re.sub(r"[^\w-]+", "_", Path(self.policy).name, flags=re.ASCII)
        return f"{name}/{digest([self.spec, content_digest(self.code)])[:12]}"

    @property
    def matrix_files(self) -> list[str]:
        return sorted({each["matrix"] for each in self.spec["points"] if "matrix" in each})

    def seed_ranges(self, runs: int, runs_per_job: int | None, stored_in: Path) -> Iterator[range]:
        """Ranges that cover the runs. Stored ones count, so more runs cost only new seeds."""
        jobs = math.ceil(runs * self.needs.seconds / _TARGET_SECONDS)
        length = runs_per_job or math.ceil(runs / jobs)
        matches = (_STORED.fullmatch(file.name) for file in sorted(stored_in.glob("seeds_*")))
        stored = [range(int(match[1]), int(match[2]) + 1) for match in matches if match]
        seed = 0
        while seed < runs:
            later = (each.start for each in stored if each.start > seed)
            new = range(seed, min(runs, seed + length - seed % length, *later))
            seeds = max(
                (each for each in stored if seed in each), key=lambda r: r.stop, default=new
            )
            yield seeds
            seed = seeds.stop


_files_of = cache(files_of)


def _shared(mappings: list[dict[str, Any]]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The entries that all have, and each one's others."""
    common = {
        key: value
        for key, value in mappings[0].items()
        if all(key in each and each[key] == value for each in mappings)
    }
    return common, [{k: v for k, v in each.items() if k not in common} for each in mappings]
