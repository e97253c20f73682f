"""Simulates one point: what `netbandit simulate` does, for Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from netbandit.arrays import Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.basics.loading import is_outside
from netbandit.basics.validation import option_names, unknown_name, validated
from netbandit.errors import InputError
from netbandit.networks.models import NETWORK_MODELS
from netbandit.networks.network import as_network, square_matrix
from netbandit.policies.registry import policy_class
from netbandit.simulation.cells import Cell, Source, make_cell, policy_spec, tuned_at
from netbandit.simulation.curve import grid_rounds
from netbandit.simulation.limits import require_memory, require_solver
from netbandit.simulation.run import Run, run_once
from netbandit.simulation.settings import Point, Setting, shipped_defaults

_SETTING_KEYS = ("weak_factor", "summed_noise")


@dataclass(frozen=True)
class Simulation:
    """The runs of one policy at one point."""

    cell: Cell
    runs: list[Run]

    @property
    def rounds(self) -> Integers:
        """The rounds at which `curves` are kept."""
        return grid_rounds(self.cell.scenario.horizon)

    @cached_property
    def curves(self) -> Floats:
        """Cumulative regret, a row for each run."""
        return np.stack([run.curve for run in self.runs])

    @property
    def mean_regret(self) -> float:
        return float(self.curves[:, -1].mean())

    @property
    def sd_regret(self) -> float | None:
        return float(self.curves[:, -1].std(ddof=1)) if len(self.runs) > 1 else None

    @property
    def mean_uniform_regret(self) -> float:
        return float(np.mean([run.uniform_regret for run in self.runs]))

    @property
    def empty_box_share(self) -> float:
        """Of all rounds, those in which LinUCB's box was empty and it replayed an action."""
        return self.count("empty_box") / (len(self.runs) * self.cell.scenario.horizon)

    def count(self, event: str) -> int:
        return sum(run.events.get(event, 0) for run in self.runs)


@dataclass(frozen=True)
class PreparedSimulation:
    cell: Cell
    matrix: csr_array | None

    def run(self, runs: int, after_run: Callable[[], None] = lambda: None) -> Simulation:
        if runs < 1:
            raise InputError(f"runs: must be at least 1, not {runs}")
        require_at_most("runs", runs, "runs")
        finished = []
        with threadpool_limits(1):  # as in the workflow, whose numbers this reproduces
            for number in range(runs):
                finished.append(run_once(self.cell.policy, self.cell.scenario, number, self.matrix))
                after_run()
        return Simulation(self.cell, finished)


def simulate(policy: str, *, runs: int = 10, **keywords: Any) -> Simulation:
    """Play `policy` for `runs` runs. The keywords are those of `prepare_simulation`."""
    return prepare_simulation(policy, **keywords).run(runs)


def prepare_simulation(
    policy: str,
    *,
    setting: str = "stated",
    network: Any = None,
    effects: Any = None,
    directed: bool = False,
    memory_limit_gb: float | None = None,
    **values: Any,
) -> PreparedSimulation:
    """Check everything, and run nothing.

    `network` is anything that `as_network` takes, or a network model's name, or
    FILE.py:function. `effects` is X itself. Other keywords set the point (size, sparsity, signal,
    horizon, seed, world, budget, ...), the setting or the policy's options.
    """
    config = shipped_defaults()
    if setting not in config.settings:
        raise InputError(unknown_name("setting", setting, config.settings))
    for key in values:
        if key not in keys_of(policy):
            raise InputError(unknown_name(f"key for {policy}:", key, keys_of(policy)))
    source, matrix = _source(network, effects, directed)
    if matrix is not None and {"size", "sparsity"} & set(values):
        raise InputError("size and sparsity describe a random network; a given one fixes them")
    point = validated(Point, config.point.model_dump() | _take(values, Point.model_fields), "")
    model = config.settings[setting].model_dump() | _take(values, _SETTING_KEYS)
    chosen = validated(Setting, model, "")
    options = tuned_at(chosen, policy, point, source) | _take(values, _own_keys(policy))
    cell = make_cell(policy_spec(config.policies, chosen, policy, options), chosen, point, source)
    require_memory(cell, memory_limit_gb or config.memory_limit_gb)
    require_solver(cell.policy, cell.scenario.size)
    return PreparedSimulation(cell, matrix)


def _own_keys(policy: str) -> list[str]:
    return option_names(policy_class(policy).Options, policy)


def keys_of(policy: str) -> list[str]:
    return [*_own_keys(policy), *Point.model_fields, *_SETTING_KEYS]


def _take(values: Mapping[str, Any], keys: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key in keys}


def _source(network: Any, effects: Any, directed: bool) -> tuple[Source, csr_array | None]:
    if network is not None and effects is not None:
        raise InputError("give a network or effects, not both: the effects fix the network")
    if effects is not None:
        matrix = square_matrix(effects, "the effects")
        return Source.of("effects", matrix), matrix
    if isinstance(network, str):
        if not is_outside(network) and network not in NETWORK_MODELS:
            known = [*NETWORK_MODELS, "FILE.py:function"]
            raise InputError(unknown_name("network model", network, known))
        return Source.named(network), None
    if network is not None:
        matrix = as_network(network, directed=directed).support
        return Source.of("support", matrix), matrix
    return Source("random"), None
