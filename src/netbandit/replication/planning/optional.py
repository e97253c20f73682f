"""The arguments of the jobs that simulate outside any experiment: rates, tuning and solvers."""

import math
from itertools import product
from typing import Any, NamedTuple

from netbandit.replication.config import Config
from netbandit.replication.planning.series import Needs
from netbandit.simulation.cells import Cell, Source, make_cell, policy_spec


class Job(NamedTuple):
    arguments: dict[str, Any]
    needs: Needs
    runs: int  # about how often each of the cells in `needs` is played

    @property
    def minutes(self) -> int:
        return self.needs.minutes(self.runs)


def rates_job(config: Config, policy: Any) -> Job:
    rates = config.rates
    centre = {"size": rates.size, "sparsity": rates.sparsity, "horizon": rates.horizons[policy]}
    # The step supplies its own effects and noise, so of the point only the seed counts.
    cell = _cell(config, rates.setting, policy, {}, **centre, budget=None, world="paper")
    sweeps = {
        name: [round(factor * centre[name]) for factor in factors]
        for name, factors in rates.factors.items()
    }
    arguments = {"centre": centre, "sweeps": sweeps, "runs": rates.runs, "seed": config.point.seed}
    return Job(arguments | {"policy": cell.data["policy"]}, Needs([cell]), 100 * rates.runs)


def tuning_job(config: Config, policy: str, size: int | None = None) -> Job:
    """At a size of the study `scaling`, runs are dearer and less noisy, so there are fewer."""
    tuning, grid = config.tuning, config.tuning.grids[policy]
    point = {"seed": tuning.seed, "size": size or config.point.size}
    choices = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    cells = [_cell(config, tuning.setting, policy, each, **point) for each in choices]
    runs = math.ceil(tuning.runs * min(1, config.point.size / point["size"]))
    start = _cell(config, tuning.setting, policy, {}, **point).data
    arguments = {"policy": start["policy"], "scenario": start["scenario"], "grid": grid}
    return Job(arguments | {"runs": runs, "narrowing": size is not None}, Needs(cells), runs)


def solver_job(config: Config, name: str) -> Job:
    study, setting = config.solver_study, config.tuning.setting
    if name == "states":
        options = {"solver": "gurobi", "time_limit": study.time_limit}
        cell, runs = _cell(config, setting, "linucb", options), 0
        # It costs about three solves at each state.
        costed = _cell(config, setting, "linucb", options, horizon=3 * study.states)
    else:
        own = study.horizons[name]
        point = own.model_dump(include={"size", "sparsity", "horizon"}, exclude_none=True)
        cell = costed = _cell(
            config, own.setting or setting, "linucb", {"solver": own.solver}, **point
        )
        runs = own.runs
    arguments = {key: cell.data[key] for key in ("policy", "scenario")}
    states = 0 if runs else study.states
    return Job(arguments | {"runs": runs, "states": states}, Needs([costed]), runs or 1)


def _cell(config: Config, name: str, policy: str, options: dict[str, Any], **point: Any) -> Cell:
    setting = config.settings[name]
    spec = policy_spec(config.policies, setting, policy, options)
    return make_cell(spec, setting, config.point.model_copy(update=point), Source("random"))
