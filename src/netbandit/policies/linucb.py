"""The baseline: LinUCB on the sum of all outcomes, blind to the network."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import kernel
from netbandit.errors import InputError
from netbandit.policies.base import Knowledge, Policy, PolicyOptions, Positive, Probability, sign
from netbandit.solvers.ellipsoid import absorb, multiply_into, radius_at
from netbandit.solvers.enumeration import LARGEST_SIZE, enumerate_action
from netbandit.solvers.flip_search import search_action
from netbandit.solvers.gurobi_action import solve_action
from netbandit.solvers.gurobi_licence import require_licence_for


@dataclass(frozen=True)
class LinUCBOptions(PolicyOptions):
    radius: Literal["authors", "abbasi-yadkori"] = "authors"
    radius_scale: Positive = 1.0
    ridge: Positive = 1.0
    delta: Probability = 0.05  # for the radius of Abbasi-Yadkori, Pal and Szepesvari
    solver: Literal["search", "gurobi", "enumeration"] = "search"
    time_limit: Positive = 10.0  # seconds a round, for Gurobi


class LinUCB(Policy):
    knows = ("theta_norm", "summed_noise")
    Options = LinUCBOptions

    def __init__(
        self, knowledge: Knowledge, options: LinUCBOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.inverse = np.eye(self.size) / options.ridge  # V^-1
        self.estimate = np.zeros(self.size)  # h
        self.log_determinant = 0.0
        self.previous = sign(rng.random(self.size) - 0.5)  # in round 1 every action ties
        self.earlier_actions: list[Floats] = []
        self.radius_constants = _radius_constants(knowledge, options)

    @property
    def radius(self) -> float:
        return _radius(self.played + 1, self.size, self.log_determinant, self.radius_constants)

    def propose(self) -> Floats:
        if self.options.solver == "gurobi":
            return self.propose_by_gurobi()
        solve = search_action if self.options.solver == "search" else enumerate_action
        return solve(self.inverse, self.estimate, self.radius, self.previous)

    def propose_by_gurobi(self) -> Floats:
        answer = solve_action(self.inverse, self.estimate, self.radius, self.options.time_limit)
        self.events["timeouts"] += answer.timed_out
        if answer.action is not None:
            return answer.action
        self.events["fallbacks"] += 1
        candidates = self.earlier_actions or [self.previous]
        return candidates[self.rng.integers(len(candidates))].copy()

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        totals = outcomes.sum(axis=1)
        if np.isnan(totals).any():
            raise InputError("an outcome is missing, and linucb needs the sum of all")
        for action, total in zip(actions, totals, strict=True):
            self.previous = action.copy()
            self.log_determinant += _absorb(self.inverse, self.estimate, self.previous, total)
            self.played += 1
            if self.options.solver == "gurobi":
                self.earlier_actions.append(self.previous)

    @classmethod
    def check_can_run(cls, options: Any, size: int) -> None:
        if options.solver == "gurobi":
            require_licence_for(size + 1)
        if options.solver == "enumeration" and size > LARGEST_SIZE:
            raise InputError(f"enumeration takes at most {LARGEST_SIZE} people, not {size}")

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        if options.solver == "gurobi":
            return horizon * (0.005 + min(options.time_limit, 1e-4 * 2.0 ** min(size, 40)))
        if options.solver == "enumeration":
            return horizon * (3e-5 + 1e-8 * 2.0 ** min(size, LARGEST_SIZE))
        return horizon * (4e-9 * size + 1.2e-10 * size**2)

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return (400.0 if options.solver == "gurobi" else 24.0) * size**2


def _radius_constants(knowledge: Knowledge, options: LinUCBOptions) -> Floats:
    norm = knowledge.need("theta_norm")
    if options.radius == "authors":
        return np.array([2 * norm, 1.0, 0.0, 0.0, options.radius_scale])
    noise = knowledge.summed_noise or np.sqrt(knowledge.size)
    confidence = -2 * np.log(options.delta)
    return np.array([np.sqrt(options.ridge) * norm, noise, confidence, 1.0, options.radius_scale])


@kernel
def _radius(round_number: int, size: int, log_determinant: float, constants: Floats) -> float:
    return radius_at(round_number, size, log_determinant, constants)


@kernel
def _absorb(inverse: Floats, estimate: Floats, action: Floats, outcome: float) -> float:
    size = len(action)
    direction, update = np.empty(size), np.empty(size)
    multiply_into(inverse, action, direction)
    rise = absorb(estimate, action, direction, outcome, update)
    for i in range(size):
        for j in range(size):
            inverse[i, j] -= update[i] * update[j]
    return rise
