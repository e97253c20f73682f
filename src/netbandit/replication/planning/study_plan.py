"""The cases of the steps that simulate outside any experiment: the rates and the solvers."""

from collections.abc import Callable
from functools import partial
from typing import Any

from netbandit.errors import InputError
from netbandit.replication.config.constants import option_values
from netbandit.replication.config.places import lone_place
from netbandit.replication.config.schema import Config
from netbandit.replication.config.studies import SHARP
from netbandit.replication.planning.job import Job
from netbandit.simulation.case import Case
from netbandit.simulation.cost import require_memory
from netbandit.simulation.make_case import make_case

# For steps that supply their own effects and noise.
_PLAIN: dict[str, Any] = {"budget": None, "world": "paper"}


def jobs(config: Config) -> dict[str, Callable[[], Job]]:
    """By the name of the table that each writes. A job is planned only when it is asked for."""
    found: dict[str, Callable[[], Job]] = {
        f"rates_{policy}": partial(_rates, config, policy) for policy in config.rates.horizons
    }
    for name in [*config.solver_study.horizons, "states"]:
        found[f"solver_{name}"] = partial(_solvers, config, name)
    for name in SHARP if config.rates.sharp else ():
        found[f"sharp_{name}"] = partial(_sharp_rates, config, name)
    return found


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
    rates = config.rates
    centre = {"size": rates.size, "sparsity": rates.sparsity, "horizon": rates.horizons[policy]}
    sweeps = {
        name: [round(factor * centre[name]) for factor in factors]
        for name, factors in rates.factors.items()
    }
    cases = _swept(config, policy, centre, sweeps)
    return Job(cases, "rates", {"sweeps": sweeps, "runs": rates.runs}, 100 * rates.runs)


def _sharp_rates(config: Config, name: str) -> Job:
    sharp = config.rates.sharp
    assert sharp is not None
    centre = sharp.model_dump(include={"size", "sparsity", "horizon"})
    cases = _swept(config, SHARP[name], centre, {"size": sharp.sizes})
    options = sharp.model_dump(include={"sizes", "columns", "measured_columns"}) | {"name": name}
    return Job(cases, "sharp_rates", options, sharp.measured_columns / 2)


def _swept(
    config: Config, policy: str, centre: dict[str, int], sweeps: dict[Any, list[int]]
) -> list[Case]:
    """The case at the centre, once each point around it has been found to be within the limits."""
    case_at = partial(_case, config, config.rates.setting, policy, {}, **_PLAIN, **centre)
    for name, values in sweeps.items():
        require_memory(case_at(**{name: max(values)}), config.memory_limit_gb)
    return [case_at()]


def _solvers(config: Config, name: str) -> Job:
    study, setting = config.solver_study, config.tuning.setting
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
    own = study.horizons[name]
    point = own.model_dump(include={"size", "sparsity", "horizon"}, exclude_none=True)
    case = _case(config, own.setting or setting, "linucb", {"solver": own.solver}, **point)
    return Job([case], "solver_study", {"runs": own.runs, "states": 0}, own.runs)


def _case(config: Config, setting: str, policy: str, options: dict[str, Any], **point: Any) -> Case:
    place = lone_place(config, **point)
    usual, at = option_values(place, setting, policy), place.experiment.point
    return make_case(policy, usual | options, setting, config.settings[setting], at)
