"""Plan the steps that simulate outside any experiment: the studies of rates and of solvers."""

from collections.abc import Callable
from functools import partial
from typing import Any

from netbandit.errors import InputError
from netbandit.replication.config.constants import option_values
from netbandit.replication.config.points import standalone_point
from netbandit.replication.config.schema import Config
from netbandit.replication.config.studies import SHARP
from netbandit.replication.planning.job import Job
from netbandit.simulation.case import Case
from netbandit.simulation.cost import require_memory
from netbandit.simulation.make_case import make_case

# For steps that supply their own effects and noise.
_PLAIN: dict[str, Any] = {"budget": None, "world": "paper"}


def jobs(config: Config) -> dict[str, Callable[[], Job]]:
    """Return a function that plans each study's job, by the name of the table that it writes."""
    planners: dict[str, Callable[[], Job]] = {
        f"rates_{policy}": partial(_rates, config, policy) for policy in config.rates.horizons
    }
    for name in [*config.solver_study.horizons, "states"]:
        planners[f"solver_{name}"] = partial(_solvers, config, name)
    if config.rates.sharp:
        for name in SHARP:
            planners[f"sharp_{name}"] = partial(_sharp_rates, config, name)
    return planners


def within_memory(config: Config, study: str, make_jobs: Callable[[], list[Job]]) -> list[Job]:
    """Make a study's jobs and check their memory. Any refusal starts with the study's name."""
    try:
        jobs = make_jobs()
        for job in jobs:
            for case in job.cases:
                require_memory(case, config.memory_limit_gb)
    except InputError as error:
        raise InputError(f"{study}: {error}") from None
    return jobs


def require_memory_for_solver_check(config: Config) -> None:
    size = max(config.solver_check.sizes)
    largest = partial(_case, config, "stated", "linucb", {"solver": "gurobi"}, size=size, **_PLAIN)
    within_memory(config, "solver_check", lambda: [Job([largest(sparsity=min(20, size / 2))])])


def _rates(config: Config, policy: Any) -> Job:
    """Return the job that measures one policy's rates with its theorem's constants."""
    rates = config.rates
    centre = {"size": rates.size, "sparsity": rates.sparsity, "horizon": rates.horizons[policy]}
    sweeps = {
        name: [round(factor * centre[name]) for factor in factors]
        for name, factors in rates.factors.items()
    }
    cases = _swept(config, policy, centre, sweeps)
    return Job(cases, "rates", {"sweeps": sweeps, "runs": rates.runs}, 100 * rates.runs)


def _sharp_rates(config: Config, name: str) -> Job:
    """Return the job that measures one contestant's rates with the best constants."""
    sharp = config.rates.sharp
    assert sharp is not None
    centre = sharp.model_dump(include={"size", "sparsity", "horizon"})
    cases = _swept(config, SHARP[name], centre, {"size": sharp.sizes})
    options = sharp.model_dump(include={"sizes", "columns", "measured_columns"}) | {"name": name}
    return Job(cases, "sharp_rates", options, sharp.measured_columns / 2)


def _swept(
    config: Config, policy: str, centre: dict[str, int], sweeps: dict[Any, list[int]]
) -> list[Case]:
    """Return the case at the centre, once the points around it are found within the limits."""
    case_at = partial(_case, config, config.rates.setting, policy, {}, **_PLAIN, **centre)
    for name, values in sweeps.items():
        require_memory(case_at(**{name: max(values)}), config.memory_limit_gb)
    return [case_at()]


def _solvers(config: Config, name: str) -> Job:
    """Return the job that compares the baseline's solvers, at single states or over whole runs."""
    study = config.solver_study
    setting = config.tuning.setting
    if name == "states":
        options = {"solver": "gurobi", "time_limit": study.time_limit}
        case = _case(config, setting, "linucb", options)
        solves = 3 * study.states
        return Job(
            [case],
            "solver_study",
            {"runs": 0, "states": study.states},
            solves / config.point.horizon,
        )
    comparison = study.horizons[name]
    point = comparison.model_dump(include={"size", "sparsity", "horizon"}, exclude_none=True)
    case = _case(
        config, comparison.setting or setting, "linucb", {"solver": comparison.solver}, **point
    )
    return Job([case], "solver_study", {"runs": comparison.runs, "states": 0}, comparison.runs)


def _case(
    config: Config, setting: str, policy: str, options: dict[str, Any], **changes: Any
) -> Case:
    """Return the policy's case at the top-level point with these changes and further options."""
    point = standalone_point(config, **changes)
    options = option_values(point, setting, policy) | options
    return make_case(policy, options, setting, config.settings[setting], point.values)
