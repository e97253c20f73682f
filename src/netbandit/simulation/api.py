"""Simulate one policy at one point, as `netbandit simulate` does."""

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
from netbandit.basics.loading import Address, is_user_file, name_of
from netbandit.basics.mappings import without_nulls
from netbandit.basics.user_code import follow_edits
from netbandit.basics.validation import option_names, unknown_name, validated
from netbandit.errors import InputError, InputWarning
from netbandit.networks.alignment import aligned_square
from netbandit.networks.models import NETWORK_MODELS, takes_sparsity
from netbandit.networks.network import as_network, square_matrix
from netbandit.policies.registry import policy_class, with_built_in_name, with_ordered_groups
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
    """A Simulation holds the runs of one policy at one point. `netbandit.simulate` returns one.

    Attributes
    ----------
    mean_regret : float
        The mean over the runs of their regret at the horizon.
    sd_regret : float or None
        Its standard deviation over the runs, or None for a single run.
    mean_uniform_regret : float
        The expected regret of random play on the same effects.
    curves : array, runs by stored rounds
        Cumulative regret.
    gains : array, runs by stored rounds
        Cumulative gain over treating nobody, net of any cost.
    rounds : array of int
        The stored rounds, of which there are at most 200.
    case : Case
        All that was played, with every constant written out.
    """

    case: Case
    runs: list[Run]
    matrix: csr_array | None = None

    @property
    def rounds(self) -> Integers:
        """Return the rounds at which `curves` are kept."""
        return grid_rounds(self.case.scenario.horizon)

    @cached_property
    def curves(self) -> Floats:
        """Return cumulative regret, with a row for each run."""
        return np.stack([run.curve for run in self.runs])

    @cached_property
    def gains(self) -> Floats:
        """Return the cumulative gain over treating nobody, net of the cost, a row a run."""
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
        """Return the share of all rounds in which LinUCB's box was empty, so that it replayed."""
        return self.count("empty_box") / (len(self.runs) * self.case.scenario.horizon)

    def count(self, event: str) -> int:
        """Return how often an event, such as "timeouts", happened in all runs together."""
        return sum(run.events.get(event, 0) for run in self.runs)


@dataclass(frozen=True)
class PreparedSimulation:
    case: Case
    matrix: csr_array | None
    memory_limit_gb: float

    def run(self, runs: int, after_run: Callable[[], None] = lambda: None) -> Simulation:
        """Play that many runs, and call `after_run` after each."""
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


def simulate(
    policy: Address,
    *,
    runs: int = 10,
    setting: str = "stated",
    network: Any = None,
    effects: Any = None,
    directed: bool = False,
    size: int | None = None,
    sparsity: float | None = None,
    signal: float | None = None,
    horizon: int | None = None,
    seed: int | None = None,
    world: str | None = None,
    budget: int | None = None,
    cost: float | None = None,
    memory_limit_gb: float | None = None,
    **options: Any,
) -> Simulation:
    """Play a policy against simulated effects, and return its regret.

    Parameters
    ----------
    policy : str or class
        A name such as "nse" or "thompson-fs", "FILE.py:Class", or a subclass of `Policy`.
    runs : int
        The number of runs. Each draws new effects, unless `effects` gives them.
    setting : str
        The version of the constants and the noise: "stated", "original", "final" or "tuned".
    network : Network, graph, matrix or str, optional
        The links on which effects are drawn, or a network model such as "small_world", or
        "FILE.py:function". By default each run draws the paper's random network.
    effects : square matrix, optional
        The effects themselves, in place of `network`. Entry (i, j) is that of treating j on i.
    directed : bool
        If true, the links of `network` point one way, as in `as_network`.
    size, sparsity : optional
        The number of people in a drawn network, and about how many affect each (100 and 20).
    signal : float, optional
        The largest size of a drawn effect (0.1).
    horizon : int, optional
        The number of rounds in a run (20,000).
    seed : int, optional
        Policies that are given the same seed meet the same effects.
    world : str, optional
        How outcomes come about: "paper", a name such as "clean+season", or "FILE.py:Class".
    budget : int, optional
        The most people that may be treated in a round.
    cost : float, optional
        The cost of one treatment, which regret counts.
    memory_limit_gb : float, optional
        A simulation that would need more memory than this is refused.
    **options
        The policy's options, any other key of the config's `point`, and the setting's
        `weak_factor` and `summed_noise`. config/README.md lists them.

    Returns
    -------
    Simulation
        It has `mean_regret`, `sd_regret`, `mean_uniform_regret`, `curves`, `gains` and `rounds`.

    Examples
    --------
    >>> import netbandit
    >>> result = netbandit.simulate("netc", size=20, sparsity=3, signal=1, horizon=5000, runs=4)
    >>> result.curves.shape
    (4, 200)
    >>> result.mean_regret < 0.2 * result.mean_uniform_regret
    True
    """
    point = {
        "size": size,
        "sparsity": sparsity,
        "signal": signal,
        "horizon": horizon,
        "seed": seed,
        "world": world,
        "budget": budget,
        "cost": cost,
    }
    prepared = prepare_simulation(
        policy,
        setting=setting,
        network=network,
        effects=effects,
        directed=directed,
        memory_limit_gb=memory_limit_gb,
        **without_nulls(point),
        **options,
    )
    return prepared.run(runs)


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
    """Check the arguments of `simulate` and make their case, but play nothing yet."""
    if any(map(is_user_file, [policy, network, values.get("world", "")])):
        follow_edits()
    defaults = shipped_defaults()
    policy = with_built_in_name(policy)
    if setting not in defaults.settings:
        raise InputError(unknown_name("setting", setting, defaults.settings))
    for key in values:
        if key not in keys_of(policy):
            raise InputError(unknown_name(f"key for {name_of(policy)}:", key, keys_of(policy)))

    if network is not None and not isinstance(network, str):
        network = as_network(network, directed=directed)
    labels = getattr(network, "labels", None) or aligned_square(effects, "the effects")[1] or None
    kind, matrix = _network_kind(network, effects)
    point = _checked_point(policy, kind, values)
    setting_values = defaults.settings[setting].model_dump() | _take(values, _SETTING_KEYS)
    chosen_setting = validated(Setting, setting_values, "")

    drawn_size = point.size if matrix is None else None
    options = chosen_setting.options(name_of(policy), drawn_size, on_villages=False)
    options |= defaults.options(name_of(policy), drawn_size, on_villages=False)
    options |= with_ordered_groups(_take(values, _option_keys(policy)), labels)
    shape = None if matrix is None else shape_of(matrix)
    case = make_case(policy, options, setting, chosen_setting, point, kind, shape=shape)

    if memory_limit_gb is None:
        memory_limit_gb = defaults.memory_limit_gb
    memory_limit_gb = validated(Limit, {"memory_limit_gb": memory_limit_gb}, "").memory_limit_gb
    require_memory(case, memory_limit_gb)
    require_solver(case)
    return PreparedSimulation(case, matrix, memory_limit_gb)


def _checked_point(policy: Address, network_kind: str, values: Mapping[str, Any]) -> Point:
    """Return the shipped point with the given values, and refuse those that cannot take effect."""
    if network_kind in ("support", "effects") and {"size", "sparsity"} & set(values):
        raise InputError("size and sparsity describe a random network; a given one fixes them")
    if "sparsity" in values and is_user_file(network_kind) and not takes_sparsity(network_kind):
        unused = f"{network_kind}: has no parameter `sparsity`, so the sparsity given is not used"
        warnings.warn(unused, InputWarning, stacklevel=3)
    # As a policy's option, noise_scale is the noise that it assumes.
    keys = set(Point.model_fields) - ({"noise_scale"} & set(_option_keys(policy)))
    point: Point = validated(Point, shipped_defaults().point.model_dump() | _take(values, keys), "")
    has_given_effects = "signal" in values or network_kind == "effects"
    if world_address(point.world) == INTERACTIONS and has_given_effects:
        raise InputError(
            "interactions: draws its own effects, so it takes no signal and no effects"
        )
    return point


def _option_keys(policy: Address) -> list[str]:
    return option_names(policy_class(policy).Options, name_of(policy))


def keys_of(policy: Address) -> list[str]:
    """List the keywords that a simulation of this policy takes for its options and its point."""
    return [*_option_keys(policy), *Point.model_fields, *_SETTING_KEYS]


def _take(values: Mapping[str, Any], keys: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key in keys}


def _network_kind(network: Any, effects: Any) -> tuple[str, csr_array | None]:
    """Return the kind of network as `make_case` names it, and its matrix if one was given."""
    if network is not None and effects is not None:
        raise InputError("give a network or effects, not both: the effects fix the network")
    if effects is not None:
        return "effects", square_matrix(effects, "the effects")
    if isinstance(network, str):
        if not is_user_file(network) and network not in NETWORK_MODELS:
            known = [*NETWORK_MODELS, "FILE.py:function"]
            raise InputError(unknown_name("network model", network, known))
        return network, None
    if network is not None:
        return "support", network.support
    return "random", None
