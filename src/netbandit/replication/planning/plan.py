"""Turns the config into cases, and cases into the folders and jobs of the workflow."""

import json
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from netbandit.errors import InputError
from netbandit.replication.claims import paper
from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.places import Place, places
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.case_files import CaseFile, own_file, village_effects_file
from netbandit.replication.planning.winners import tuned
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.case import Case
from netbandit.simulation.cost import Cost, cost, require_memory
from netbandit.simulation.make_case import make_case, shape_of
from netbandit.simulation.settings import Point

_TARGET_SECONDS = 30.0  # for a job, against about one second of start-up
_SLOW_NODE_FACTOR = 6
_SNAKEMAKE_MB = 500  # on a cluster, Snakemake's own processes run beside the job
_STORED = re.compile(r"seeds_(\d+)-(\d+)\.parquet")


def cases(config: Config, name: str) -> dict[str, list[Case]]:
    """An experiment's, by policy. All that can be refused before a job starts is refused here."""
    experiment, points = config.experiment(name), places(config, name)
    found: dict[str, list[Case]] = {policy: [] for policy in experiment.policies}
    try:
        for setting in experiment.settings:
            seen: dict[tuple[str, ...], Place] = {}
            for place in points:
                here = cases_at(place, setting, {policy: [{}] for policy in found})
                first = seen.setdefault(tuple(case.key for case in here), place)
                if first is not place:
                    raise InputError(_without_effect(first, place))
                for case in here:
                    require_memory(case, config.memory_limit_gb)
                    found[case.policy].append(case)
    except InputError as error:
        raise InputError(f"{config.place_of(name)}: {error}") from None
    return found


def _without_effect(first: Place, second: Place) -> str:
    for key, value in first.varied.items():
        if value != second.varied[key]:
            return (
                f"vary.{key}: {value} and {second.varied[key]} give the same runs, "
                "as when a given network or given effects fix it"
            )
    return "vary has a value twice"


def cases_at(place: Place, name: str, choices: dict[str, list[dict[str, Any]]]) -> list[Case]:
    """Under a setting. Each of a policy's choices of options goes on top of all others."""
    config, experiment, found = place.config, place.experiment, []
    setting, point = config.settings[name], experiment.point
    networks = [own_matrix(experiment) if experiment.file else {"network": experiment.network}]
    if experiment.network == "villages":
        networks = village_matrices(config.villages_of(experiment), point, setting.weak_factor)
    for policy, own in choices.items():
        base, scale = config.base(policy), 1.0
        for each in config.lineage(policy):
            scale = setting.noise_scales.get(each, scale)
        model = setting.model_copy(update={"noise_scales": {base: scale}})
        usual = place.options(name, policy, tuned(place, name, policy).searched)
        for choice, network in product(own, networks):
            case = make_case(base, usual | choice, name, model, point, **network)
            found.append(replace(case, policy=policy, varied=place.varied))
    return found


def village_matrices(numbers: list[int], point: Point, weak_factor: float) -> list[dict[str, Any]]:
    """For `make_case`. The catalogue has their shapes, so planning needs no download."""
    file = village_effects_file(point.signal, weak_factor, point.seed)
    return [
        {"network": "effects", "shape": (entry.size, entry.row_width)}
        | {"matrix_file": file, "village": number}
        for number, entry in CATALOGUE.items()
        if number in numbers
    ]


def own_matrix(experiment: Experiment) -> dict[str, Any]:
    """For `make_case`. Reads the file now, so that a bad one is refused before any job starts."""
    file, version = str(experiment.file), None
    with suppress(OSError):  # the reader names the cause
        status = Path(file).stat()
        version = status.st_ino, status.st_ctime_ns, status.st_size
    return _read_matrix(file, json.dumps(experiment.reading), version)


@cache
def _read_matrix(file: str, reading_as_json: str, version: object) -> dict[str, Any]:
    """Read each version of a file once, however many points and settings play on it."""
    from netbandit.inputs.network_files import read_for_workflow

    reading = json.loads(reading_as_json)
    with warnings.catch_warnings(action="ignore"):  # the job that stores it shows them
        matrix = read_for_workflow(file, **reading)
    kind = "effects" if reading["holds_effects"] else "support"
    return {"network": kind, "shape": shape_of(matrix), "matrix_file": own_file(matrix)}


def file_name_of(policy: str) -> str:
    return re.sub(r"[^\w-]+", "_", Path(policy).name, flags=re.ASCII)


@dataclass(frozen=True)
class Job(CaseFile):
    plays: float = 1  # about how often a study plays each case

    @property
    def folder(self) -> str:
        """Of one policy's runs. It ends in their digest, so a stored run is never out of date."""
        return f"{file_name_of(self.cases[0].policy)}/{self.digest}"

    @property
    def matrix_files(self) -> list[str]:
        return sorted({case.matrix_file for case in self.cases if case.matrix_file})

    @cached_property
    def cost(self) -> Cost:
        """Of one seed."""
        seconds, memory, gurobi = zip(*self._costs, strict=True)
        return Cost(sum(seconds), max(memory), any(gurobi))

    @property
    def gurobi_seconds(self) -> float:
        """Of one seed."""
        return sum(each.seconds for each in self._costs if each.uses_gurobi)

    @cached_property
    def _costs(self) -> list[Cost]:
        """Equal cases are played once."""
        return [cost(case) for case in {case.key: case for case in self.cases}.values()]


def request(job: Job, seeds: float) -> dict[str, int]:
    """The resources that a job asks a cluster for. The run time is in minutes."""
    return {
        "mem_mb": _SNAKEMAKE_MB + math.ceil(1000 * job.cost.memory_gb),
        "runtime": 5 + math.ceil(_SLOW_NODE_FACTOR * seeds * job.cost.seconds / 60),
        "gurobi": int(job.cost.uses_gurobi),
    }


def urgency(experiment: str, job: Job, seeds: float) -> float:
    """Figure 1, then the paper's other figures, then the rest; in each, the longest first."""
    rank = (experiment in paper.RUNS) + (experiment == "main")
    return 50 * rank + min(job.cost.seconds * seeds, 49)


def seed_ranges(
    runs: int, seconds_a_seed: float, runs_per_job: int | None, stored_in: Path
) -> Iterator[range]:
    """Ranges that cover the runs. Stored ones count, so more runs cost only new seeds."""
    jobs = math.ceil(runs * seconds_a_seed / _TARGET_SECONDS)
    length = runs_per_job or math.ceil(runs / jobs)
    matches = (_STORED.fullmatch(file.name) for file in sorted(stored_in.glob("seeds_*")))
    stored = [range(int(match[1]), int(match[2]) + 1) for match in matches if match]
    seed = 0
    while seed < runs:
        later = (each.start for each in stored if each.start > seed)
        new = range(seed, min(runs, seed + length - seed % length, *later))
        seeds = max((each for each in stored if seed in each), key=lambda r: r.stop, default=new)
        yield seeds
        seed = seeds.stop
