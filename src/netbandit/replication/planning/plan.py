"""Turn an experiment into cases, and cases into the jobs of the workflow."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from netbandit.errors import InputError
from netbandit.replication import paper
from netbandit.replication.config.constants import option_values
from netbandit.replication.config.points import ExperimentPoint, points_of
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.job import Job
from netbandit.replication.planning.point_cases import cases_at
from netbandit.replication.planning.searches import Search, search_finder
from netbandit.simulation.case import Case
from netbandit.simulation.cost import require_memory

_TARGET_SECONDS = 60.0  # for a job, against about two seconds of start-up and scheduling
_SLOW_NODE_FACTOR = 6
_SNAKEMAKE_MB = 500  # on a cluster, Snakemake's own processes run beside the job
_STORED = re.compile(r"seeds_(\d+)-(\d+)\.parquet")


def cases(config: Config, name: str, searches: list[Search]) -> dict[str, list[Case]]:
    """Return an experiment's cases by policy, and refuse all that can be before a job starts."""
    experiment = config.experiment(name)
    points = points_of(config, name)
    by_policy: dict[str, list[Case]] = {policy: [] for policy in experiment.policies}
    search_of = search_finder(searches)
    try:
        for setting in experiment.settings:
            seen: dict[tuple[str, ...], ExperimentPoint] = {}
            for point in points:
                at_point = [
                    case
                    for policy in by_policy
                    for case in _cases_of_policy(
                        point, setting, policy, search_of(point, setting, policy)
                    )
                ]
                first = seen.setdefault(tuple(case.key for case in at_point), point)
                if first is not point:
                    raise InputError(_describe_equal_points(first, point))
                for case in at_point:
                    require_memory(case, config.memory_limit_gb)
                    by_policy[case.policy].append(case)
    except InputError as error:
        raise InputError(f"{config.key_of(name)}: {error}") from None
    return by_policy


def _cases_of_policy(
    point: ExperimentPoint, setting: str, policy: str, search: Search | None
) -> list[Case]:
    """Return a policy's cases at one point. Where it is searched, they name that search."""
    options = option_values(point, setting, policy, search.stand_in if search else None)
    experiment = point.experiment
    digest = search.job.digest if search else ""
    return [
        replace(case, measures=experiment.measures, timed=experiment.timed, search=digest)
        for case in cases_at(point, setting, policy, options)
    ]


def _describe_equal_points(first: ExperimentPoint, second: ExperimentPoint) -> str:
    """Return the message for two points of a sweep that would give the same runs."""
    for key, value in first.varied.items():
        if value != second.varied[key]:
            return (
                f"vary.{key}: {value} and {second.varied[key]} give the same runs, "
                "as when a given network or given effects fix it"
            )
    return "vary has a value twice"


def request(job: Job, seeds: float) -> dict[str, int]:
    """Return the resources that a job asks a cluster for. The run time is in minutes."""
    return {
        "mem_mb": _SNAKEMAKE_MB + math.ceil(1000 * job.cost_per_seed.memory_gb),
        "runtime": 5 + math.ceil(_SLOW_NODE_FACTOR * seeds * job.cost_per_seed.seconds / 60),
        "gurobi": int(job.cost_per_seed.uses_gurobi),
    }


def urgency(experiment: str, job: Job, seeds: float) -> float:
    """Return a job's priority: Figure 1, then the paper's other figures, then all else.

    Within each of those, the longest job comes first.
    """
    rank = (experiment in paper.RUNS) + (experiment == "main")
    return 50 * rank + min(job.cost_per_seed.seconds * seeds, 49)


def seed_ranges(
    runs: int, seconds_per_seed: float, runs_per_job: int | None, stored_in: Path
) -> Iterator[range]:
    """Yield ranges of seeds that cover the runs. Stored ranges are kept, so none is replayed."""
    jobs = math.ceil(runs * seconds_per_seed / _TARGET_SECONDS)
    length = runs_per_job or math.ceil(runs / jobs)
    matches = (_STORED.fullmatch(file.name) for file in sorted(stored_in.glob("seeds_*")))
    stored = [range(int(match[1]), int(match[2]) + 1) for match in matches if match]
    seed = 0
    while seed < runs:
        later = (done.start for done in stored if done.start > seed)
        new = range(seed, min(runs, seed + length - seed % length, *later))
        seeds = max(
            (done for done in stored if seed in done), key=lambda done: done.stop, default=new
        )
        yield seeds
        seed = seeds.stop
