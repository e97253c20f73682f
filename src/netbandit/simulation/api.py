"""Simulates one point: what `netbandit simulate` does, for Python."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from netbandit.arrays import Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.basics.loading import Address, is_outside, name_of
from netbandit.basics.user_code import follow_edits
from netbandit.basics.validation import option_names, unknown_name, validated
from netbandit.errors import InputError, InputWarning
from netbandit.networks.alignment import square
from netbandit.networks.models import NETWORK_MODELS, takes_sparsity
from netbandit.networks.network import as_network, square_matrix
from netbandit.policies.registry import by_our_name, by_person, policy_class
from netbandit.simulation.case import Case, Run, one_run_of, play
from netbandit.simulation.cost import require_memory, require_solver
from netbandit.simulation.curve import grid_rounds
from netbandit.simulation.make_case import make_case, shape_of
from netbandit.simulation.repeating import warn_unless_repeatable
from netbandit.simulation.settings import Limit, Point, Setting, shipped_defaults
from netbandit.worlds.registry import INTERACTIONS, world_address

_SETTING_KEYS = ("weak_factor", "summed_noise")


@dataclass(frozen=True)
class Simulation:
    """The runs of one policy at one point."""

    case: Case
    runs: list[Run]
    matrix: csr_array | None = None

    @property
    def rounds(self) -> Integers:
        """The rounds at which `curves` are kept."""
        return grid_rounds(self.case.scenario.horizon)

    @cached_property
    def curves(self) -> Floats:
        """Cumulative regret, a row for each run."""
        return np.stack([run.curve for run in self.runs])

    @cached_property
    def gains(self) -> Floats:
        """Cumulative gain over treating nobody, net of the cost, a row for each run."""
        best_gains = []
        for seed in range(len(self.runs)):
            with one_run_of(self.case):
                best_gains.append(self.case.scenario.environment(seed, self.matrix).best_gain)
        return np.outer(best_gains, self.rounds) - self.curves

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
        return self.count("empty_box") / (len(self.runs) * self.case.scenario.horizon)

    def count(self, event: str) -> int:
        return sum(run.events.get(event, 0) for run in self.runs)


@dataclass(frozen=True)
class PreparedSimulation:
    case: Case
    matrix: csr_array | None
    memory_limit_gb: float

    def run(self, runs: int, after_run: Callable[[], None] = lambda: None) -> Simulation:
        if runs < 1:
            raise InputError(f"runs: must be at least 1, not {runs}")
        require_at_most("runs", runs, "runs")
        require_memory(self.case, self.memory_limit_gb, runs)
        finished = []
        with threadpool_limits(1):  # as in the workflow, whose numbers this reproduces
            warn_unless_repeatable(self.case, self.matrix)
            for number in range(runs):
                finished.append(play(self.case, number, self.matrix))
                after_run()
        return Simulation(self.case, finished, self.matrix)


def simulate(policy: Address, *, runs: int = 10, **keywords: Any) -> Simulation:
    """Play `policy` for `runs` runs. The keywords are those of `prepare_simulation`."""
    return prepare_simulation(policy, **keywords).run(runs)


def prepare_simulation(
    policy: Address,
    *,
    setting: str = "stated",
    network: Any = None,
    effects: Any = None,
    directed: bool = False,
    memory_limit_gb: float | None = None,
    **values: Any,
) -> PreparedSimulation:
    """Check everything, and run nothing.

    `policy` is a name, FILE.py:Class or a class.
    `network` is anything that `as_network` takes, or a network model's name, or
    FILE.py:function. `effects` is X itself. Other keywords set the point (size, sparsity, signal,
    horizon, seed, world, budget, ...), the setting or the policy's options.
    """
    if any(map(is_outside, [policy, network, values.get("world", "")])):
        follow_edits()
    config, policy = shipped_defaults(), by_our_name(policy)
    name = name_of(policy)
    if setting not in config.settings:
        raise InputError(unknown_name("setting", setting, config.settings))
    for key in values:
        if key not in keys_of(policy):
            raise InputError(unknown_name(f"key for {name}:", key, keys_of(policy)))
    if network is not None and not isinstance(network, str):
        network = as_network(network, directed=directed)
    labels = getattr(network, "labels", None) or square(effects, "the effects")[1] or None
    kind, matrix = _network_kind(network, effects)
    if matrix is not None and {"size", "sparsity"} & set(values):
        raise InputError("size and sparsity describe a random network; a given one fixes them")
    if "sparsity" in values and is_outside(kind) and not takes_sparsity(kind):
        unused = f"{kind}: has no parameter `sparsity`, so the sparsity given is not used"
        warnings.warn(unused, InputWarning, stacklevel=2)
    # As a policy's option, this is the noise that it assumes.
    point_keys = set(Point.model_fields) - ({"noise_scale"} & set(_own_keys(policy)))
    point = validated(Point, config.point.model_dump() | _take(values, point_keys), "")
    if world_address(point.world) == INTERACTIONS and ("signal" in values or effects is not None):
        raise InputError(
            "interactions: draws its own effects, so it takes no signal and no effects"
        )
    model = config.settings[setting].model_dump() | _take(values, _SETTING_KEYS)
    chosen = validated(Setting, model, "")
    shape, place = (
        (None, (point.size, False)) if matrix is None else (shape_of(matrix), (None, False))
    )
    options = chosen.options(name, *place) | config.options(name, *place)
    options |= by_person(_take(values, _own_keys(policy)), labels)
    case = make_case(policy, options, setting, chosen, point, kind, shape=shape)
    limit = config.memory_limit_gb if memory_limit_gb is None else memory_limit_gb
    limit = validated(Limit, {"memory_limit_gb": limit}, "").memory_limit_gb
    require_memory(case, limit)
    require_solver(case)
    return PreparedSimulation(case, matrix, limit)


def _own_keys(policy: Address) -> list[str]:
    return option_names(policy_class(policy).Options, name_of(policy))


def keys_of(policy: Address) -> list[str]:
    return [*_own_keys(policy), *Point.model_fields, *_SETTING_KEYS]


def _take(values: Mapping[str, Any], keys: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key in keys}


def _network_kind(network: Any, effects: Any) -> tuple[str, csr_array | None]:
    if network is not None and effects is not None:
        raise InputError("give a network or effects, not both: the effects fix the network")
    if effects is not None:
        return "effects", square_matrix(effects, "the effects")
    if isinstance(network, str):
        if not is_outside(network) and network not in NETWORK_MODELS:
            known = [*NETWORK_MODELS, "FILE.py:function"]
            raise InputError(unknown_name("network model", network, known))
        return network, None
    if network is not None:
        return "support", network.support
    return "random", None
