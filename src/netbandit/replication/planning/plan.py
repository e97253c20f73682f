"""Turns an experiment into cases, and cases into the jobs of the workflow."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from netbandit.errors import InputError
from netbandit.replication.claims import paper
from netbandit.replication.config.constants import option_values
from netbandit.replication.config.places import Place, places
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
    """An experiment's, by policy. All that can be refused before a job starts is refused here."""
    experiment, points = config.experiment(name), places(config, name)
    by_policy: dict[str, list[Case]] = {policy: [] for policy in experiment.policies}
    search_of = search_finder(searches)
    try:
        for setting in experiment.settings:
            seen: dict[tuple[str, ...], Place] = {}
            for place in points:
                here = [
                    case
                    for policy in by_policy
                    for case in _cases_of_policy(
                        place, setting, policy, search_of(place, setting, policy)
                    )
                ]
                first = seen.setdefault(tuple(case.key for case in here), place)
                if first is not place:
                    raise InputError(_without_effect(first, place))
                for case in here:
                    require_memory(case, config.memory_limit_gb)
                    by_policy[case.policy].append(case)
    except InputError as error:
        raise InputError(f"{config.place_of(name)}: {error}") from None
    return by_policy


def _cases_of_policy(place: Place, setting: str, policy: str, search: Search | None) -> list[Case]:
    """Return a policy's cases at one point. Where it is searched, they name that search."""
    options = option_values(place, setting, policy, search.stand_in if search else None)
    experiment, digest = place.experiment, search.job.digest if search else ""
    return [
        replace(case, measures=experiment.measures, timed=experiment.timed, search=digest)
        for case in cases_at(place, setting, policy, options)
    ]


def _without_effect(first: Place, second: Place) -> str:
    for key, value in first.varied.items():
        if value != second.varied[key]:
            return (
                f"vary.{key}: {value} and {second.varied[key]} give the same runs, "
                "as when a given network or given effects fix it"
            )
    return "vary has a value twice"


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
