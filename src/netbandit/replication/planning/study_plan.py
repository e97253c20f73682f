"""The cases of the steps that simulate outside any experiment: rates, tuning and solvers."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from netbandit.basics.loading import is_outside
from netbandit.basics.mappings import digest
from netbandit.errors import InputError
from netbandit.replication.config.schema import Config
from netbandit.replication.config.studies import SHARP
from netbandit.replication.planning.plan import Job, candidates, file_name_of, village_matrices
from netbandit.simulation.case import Case
from netbandit.simulation.cost import require_memory
from netbandit.simulation.make_case import make_case

# For steps that supply their own effects and noise.
_PLAIN: dict[str, Any] = {"budget": None, "world": "paper"}


def jobs(config: Config) -> dict[str, Callable[[], Job]]:
    """By the name of the table that each writes. A job is planned only when it is asked for."""
    found = {f"rates_{each}": partial(_rates, config, each) for each in config.rates.horizons}
    for name in [*config.solver_study.horizons, "states"]:
        found[f"solver_{name}"] = partial(_solvers, config, name)
    for name in SHARP if config.rates.sharp else ():
        found[f"sharp_{name}"] = partial(_sharp_rates, config, name)
    for policy in config.tuning.grids:
        for name, place in tuning_jobs(config, policy, with_villages=True).items():
            found[name] = partial(_tuning, config, policy, place)
    for case in config.league_cases:
        for name, policy in league_searches(config, case).items():
            found[name] = partial(_league_search, config, case, policy)
    return {name: partial(_checked, config, name, each) for name, each in found.items()}


def _checked(config: Config, name: str, planning: Callable[[], Job]) -> Job:
    try:
        job = planning()
        for case in job.cases:
            require_memory(case, config.memory_limit_gb)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return job


def require_memory_for_solver_check(config: Config) -> None:
    size = max(config.solver_check.sizes)
    largest = partial(_case, config, "stated", "linucb", {"solver": "gurobi"}, size=size, **_PLAIN)
    _checked(config, "solver_check", lambda: Job([largest(sparsity=min(20, size / 2))]))


def searches(config: Config, with_villages: bool) -> list[str]:
    """Those of the target `tune`."""
    policies = config.tuning.policies or config.tuning.grids
    return [name for each in policies for name in tuning_jobs(config, each, with_villages)]


def league_searches(config: Config, case: str) -> dict[str, str]:
    """By name, the policy of each search in that case."""
    searched = [p for p in config.league_cases[case].policies if p in config.league.search.grids]
    return {f"{case}/search_{_distinct_name(policy)}": policy for policy in searched}


def _distinct_name(policy: str) -> str:
    """Two files of users may have one name."""
    return file_name_of(policy) + (f"_{digest(policy)[:6]}" if is_outside(policy) else "")


def tuning_jobs(config: Config, policy: str, with_villages: bool) -> dict[str, int | str]:
    """By name, the place of each search: "point", a size or "villages"."""
    name = f"tuning_{_distinct_name(policy)}"
    places: dict[str, int | str] = {name: "point"}
    places |= {f"{name}_size_{size}": size for size in config.tuning_sizes}
    if with_villages and config.tuning_villages:
        places[f"{name}_villages"] = "villages"
    return places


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


def _tuning(config: Config, policy: str, place: int | str) -> Job:
    """With more people, runs are dearer and less noisy, so there are fewer."""
    tuning, grid = config.tuning, config.tuning.grids[policy]
    setting, size = config.settings[tuning.setting], place if isinstance(place, int) else None
    point = config.point.model_copy(update={"seed": tuning.seed, "size": size or config.point.size})
    usual = config.options_in(None, tuning.setting, policy, point.size)
    networks: list[dict[str, Any]] = [{}]
    if place == "villages":
        networks = village_matrices(tuning.villages, point, setting.weak_factor)
    choices = _choices(grid)
    cases = [
        make_case(policy, usual | choice, tuning.setting, setting, point, **network)
        for choice, network in product(choices, networks)
    ]
    people = sum(case.scenario.size for case in cases[: len(networks)])
    runs = math.ceil(tuning.runs * min(1, config.point.size / people))
    options = {"choices": choices, "runs": runs, "narrowing": place != "point"}
    return Job(cases, "tuning", options, runs)


def _league_search(config: Config, name: str, policy: str) -> Job:
    """The case itself, on a seed of its own. So a village has other effects too."""
    search, experiment = config.league.search, config.league_cases[name]
    point = experiment.point.model_copy(update={"seed": search.seed})
    choices = _choices(search.grid(policy, point.horizon))
    on_other_seed = experiment.model_copy(update={"point": point})
    cases = [
        case for each in choices for case in candidates(config, name, on_other_seed, policy, each)
    ]
    runs = math.ceil(search.share_of_runs * experiment.runs)
    return Job(cases, "tuning", {"choices": choices, "runs": runs, "narrowing": True}, runs / 3)


def _choices(grid: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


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
    at = config.point.model_copy(update=point)
    usual = config.options_in(None, setting, policy, at.size)
    return make_case(policy, usual | options, setting, config.settings[setting], at)
