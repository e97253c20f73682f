"""A scenario is all that fixes a run, apart from its policy and its number."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from scipy.sparse import csr_array

from netbandit.basics import boundary
from netbandit.basics.loading import load
from netbandit.basics.validation import validated_options
from netbandit.networks.effects import draw_effects, misreport_links, on_support, random_support
from netbandit.networks.hard_instances import circulant_support, hard_effects
from netbandit.networks.models import draw_support
from netbandit.simulation.environment import Environment
from netbandit.worlds.linear import LinearOptions, LinearWorld

# Streams of one run. The numbers are part of every stored result: never reorder them.
EFFECTS, NOISE, POLICY, MISREPORTING = range(4)
HARD_KINDS = ("hard_summed", "hard_individual")
_BOX_LINKS = 10  # stands in for s in the authors' box, on a given network
_FIELD_SPREAD = 2.5  # signals: the standard deviation of an effect in the worlds like field data


@dataclass(frozen=True)
class Scenario:
    """A Scenario draws the effects of a run and builds its world.

    `kind` says where X comes from. Under "random", each run draws a new support and new effects.
    Under "support", it draws new effects on a given matrix. Under "effects", the given matrix is X.
    The two hard kinds are the instances of the lower bounds.
    """

    kind: Literal["random", "support", "effects", "hard_summed", "hard_individual"]
    size: int
    horizon: int
    seed: int
    sparsity: float = 0.0
    signal: float = 0.0
    weak_factor: float = 0.0
    network_number: int = 0  # keeps the villages' streams apart
    summed_noise: Literal["sqrt_d", "d"] = "sqrt_d"
    one_sign: bool = False
    missing_links: float = 0.0
    false_links: float = 0.0
    noise_scale: float = 1.0
    budget: int | None = None
    cost: float = 0.0
    world: str = ""  # its address, unless it is the linear one
    world_options: dict[str, Any] = field(default_factory=dict)
    network_model: str = ""  # the address of a function that draws the support; else the paper's
    network_options: dict[str, Any] = field(default_factory=dict)

    @property
    def theta_bound(self) -> float:
        """Return the authors' box on each theta_j, which is infinite if there is no signal."""
        has_sparsity = self.kind == "random" and (self.sparsity or not self.network_model)
        return self.signal * (self.sparsity if has_sparsity else _BOX_LINKS) or np.inf

    @property
    def is_papers_world(self) -> bool:
        """Tell whether outcomes are X a plus independent normal noise, of whatever size."""
        return not self.world and LinearOptions(**self.world_options) == LinearOptions()

    def stream(self, run: int, purpose: int) -> np.random.Generator:
        """Return the random generator of one run for one purpose, such as EFFECTS or NOISE."""
        seeds = np.random.SeedSequence(self.seed, spawn_key=(self.network_number, run, purpose))
        return np.random.Generator(np.random.SFC64(seeds))

    def environment(
        self, run: int, matrix: csr_array | None = None, draws_sums: bool = False
    ) -> Environment:
        """Draw a run's effects, and build its world and the Environment around that."""
        effects = self.effects(run, matrix)
        if self.one_sign:
            effects = on_support(effects, np.abs(effects.data))
        reported = None
        if self.missing_links or self.false_links:
            rng = self.stream(run, MISREPORTING)
            reported = misreport_links(effects, self.missing_links, self.false_links, rng)
        summed_noise = self.size if self.summed_noise == "d" else np.sqrt(self.size)
        world_class = load(self.world) if self.world else LinearWorld
        options = validated_options(world_class.Options, deepcopy(self.world_options), "world")
        effects_for_world = effects.copy() if self.world else effects
        return Environment(
            boundary.construct(world_class, effects_for_world, options, self.stream(run, NOISE)),
            self.horizon,
            summed_noise=float(summed_noise),
            reported_support=reported,
            noise_scale=self.noise_scale,
            theta_bound=self.theta_bound,
            budget=self.budget,
            cost=self.cost,
            draws_sums=draws_sums,
        )

    def effects(self, run: int, matrix: csr_array | None = None) -> csr_array:
        """Return the effects X of one run. `matrix` is the given network or effects, if any."""
        rng = self.stream(run, EFFECTS)
        if self.kind in HARD_KINDS:
            support = circulant_support(self.size, int(self.sparsity))
            summed = self.kind == "hard_summed"
            return hard_effects(support, self.horizon, "summed" if summed else "individual", rng)
        if self.network_model:
            options = self.network_options
            matrix = draw_support(self.network_model, self.size, self.sparsity, options, rng)
        elif self.kind == "random":
            matrix = random_support(self.size, self.sparsity, rng)
        if matrix is None:
            raise ValueError(f"a scenario of kind {self.kind!r} needs its matrix")
        if self.signal and not self.world and self.world_options.get("field"):
            return on_support(matrix, rng.normal(0, _FIELD_SPREAD * self.signal, matrix.nnz))
        if self.kind == "effects":
            return matrix
        return draw_effects(matrix, self.signal, self.weak_factor, rng)
