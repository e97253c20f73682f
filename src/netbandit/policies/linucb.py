"""The baseline of the paper's Section 3 is LinUCB on the sum of all outcomes.

It is blind to the network. The paper gives no pseudocode for it, so docs/methods.md has the
formulas.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.basics.options import Options
from netbandit.compiling import kernel
from netbandit.errors import InputError
from netbandit.policies.base import Knowledge, Policy, Positive, Probability, sign
from netbandit.solvers.box import Nearest, nearest_in_box
from netbandit.solvers.ellipsoid import absorb, multiply_into, radius_at, subtract_outer
from netbandit.solvers.enumeration import (
    LARGEST_BOXED_SIZE,
    LARGEST_SIZE,
    enumerate_action,
    enumerate_in_box,
)
from netbandit.solvers.flip_search import search_action
from netbandit.solvers.gurobi_action import solve_action
from netbandit.solvers.gurobi_licence import require_licence_for


class ActionLog:
    """The log keeps past actions for replays. Round t + 1 played `actions[slots[t]]`.

    A replay shares the slot of its original.
    """

    def __init__(self, size: int) -> None:
        self.actions: Integers = np.empty((0, size), dtype=np.int8)
        self.slots: Integers = np.empty(0, dtype=np.int64)
        self.distinct = 0

    def reserve(self, rounds: int) -> None:
        """Make room for this many rounds in all."""
        if rounds > len(self.slots):
            old_actions = self.actions[: self.distinct]
            old_slots = self.slots
            self.slots = np.empty(max(rounds, 2 * len(old_slots)), dtype=np.int64)
            self.actions = np.empty((len(self.slots), old_actions.shape[1]), dtype=np.int8)
            self.actions[: self.distinct] = old_actions
            self.slots[: len(old_slots)] = old_slots

    def record(self, played: int, action: Floats) -> None:
        """Append the action of the round that follows `played` rounds."""
        self.reserve(played + 1)
        self.actions[self.distinct] = action
        self.count_written(played, 1)

    def count_written(self, played: int, rounds: int) -> None:
        """Register the next `rounds` rows of `actions`, which compiled code has filled."""
        self.slots[played : played + rounds] = np.arange(self.distinct, self.distinct + rounds)
        self.distinct += rounds

    def earlier(self, played: int, uniform: float) -> Floats:
        """Return the action of a round so far, chosen by a uniform draw between 0 and 1."""
        return self.actions[self.slots[int(uniform * played)]].astype(float)


@dataclass(frozen=True)
class LinUCBOptions(Options):
    radius: Literal["authors", "abbasi-yadkori"] = "authors"
    radius_scale: Positive = 1.0
    ridge: Positive = 1.0
    delta: Probability = 0.05  # for the radius of Abbasi-Yadkori, Pal and Szepesvari
    box: Literal["none", "authors"] | Positive = "none"  # a bound on each theta_j
    solver: Literal["search", "gurobi", "enumeration"] = "search"
    time_limit: Positive = 10.0  # seconds a round, for Gurobi


class LinUCB(Policy):
    knows = ("theta_norm", "summed_noise", "theta_bound")
    Options = LinUCBOptions

    def __init__(
        self, knowledge: Knowledge, options: LinUCBOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.inverse = np.eye(self.size) / options.ridge  # V^-1
        self.estimate = np.zeros(self.size)  # h
        self.log_determinant = 0.0
        self.previous = sign(rng.random(self.size) - 0.5)  # in round 1 every action ties
        self.bound = _bound(knowledge, options)
        self.has_box = bool(np.isfinite(self.bound))
        self.normal: Floats = np.zeros(self.size)  # from the box toward h, when last worked out
        self.log = ActionLog(self.size)
        self.radius_constants = _radius_constants(knowledge, options)

    @property
    def radius(self) -> float:
        return radius_at(self.played + 1, self.size, self.log_determinant, self.radius_constants)

    def theta_estimate(self) -> Floats | None:
        """Return the ridge estimate from all rounds so far."""
        return self.estimate.copy() if self.played else None

    def nearest_in_box(self) -> Nearest:
        """Return the box's nearest point to the estimate, and keep its normal as the next guess."""
        nearest = nearest_in_box(self.inverse, self.estimate, self.bound, self.normal)
        self.normal = nearest.normal
        return nearest

    def propose(self) -> Floats:
        """Return the most optimistic action, or replay an earlier one if the box is empty."""
        # Drawn in every round, so that the compiled loop can draw them ahead.
        uniform = self.rng.random() if self.has_box else None
        if self.has_box and self.nearest_in_box().squared_distance > self.radius**2:
            return self.replay("empty_box", uniform)
        if self.options.solver == "gurobi":
            return self.propose_by_gurobi(uniform)
        ellipsoid = (self.inverse, self.estimate, self.radius)
        if self.options.solver == "search":  # ignores the box once it meets the ellipsoid
            return search_action(*ellipsoid, self.previous)
        if self.has_box:
            return enumerate_in_box(*ellipsoid, self.bound)
        return enumerate_action(*ellipsoid, self.previous)

    def propose_by_gurobi(self, uniform: float | None) -> Floats:
        """Return Gurobi's action, or replay an earlier one if it finds none."""
        problem = (self.inverse, self.estimate, self.radius, self.options.time_limit, self.bound)
        answer = solve_action(*problem)
        self.events["timeouts"] += answer.timed_out
        if answer.action is not None:
            return answer.action
        return self.replay("fallbacks" if answer.timed_out else "empty_box", uniform)

    def replay(self, reason: str, uniform: float | None) -> Floats:
        """Return a random earlier action, as the authors' code does if its model is infeasible."""
        self.events[reason] += 1
        if not self.played:
            return self.previous.copy()
        return self.log.earlier(self.played, self.rng.random() if uniform is None else uniform)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        totals = outcomes.sum(axis=1)
        if np.isnan(totals).any():
            raise InputError("an outcome is missing, and linucb needs the sum of all")
        for action, total in zip(actions, totals, strict=True):
            self.previous = action.copy()
            if self.has_box or self.options.solver == "gurobi":
                self.log.record(self.played, action)
            self.log_determinant += _absorb(self.inverse, self.estimate, self.previous, total)
            self.played += 1

    @classmethod
    def check_can_run(cls, options: Any, size: int) -> None:
        if options.solver == "gurobi":
            require_licence_for(size + 1 if options.box == "none" else 2 * size)
        most = LARGEST_SIZE if options.box == "none" else LARGEST_BOXED_SIZE
        if options.solver == "enumeration" and size > most:
            reason = "" if options.box == "none" else "with a box, "
            raise InputError(f"{reason}enumeration takes at most {most} people, not {size}")

    @classmethod
    def learns_from_sums(cls, options: Any, widest_row: float) -> bool:
        return True  # it sees only each round's total

    @classmethod
    def uses_gurobi(cls, options: Any) -> bool:
        return bool(options.solver == "gurobi")

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        actions = 2.0 ** min(size, 40)
        boxed = options.box != "none"
        if options.solver == "gurobi":
            return horizon * (0.005 + min(options.time_limit, (2e-3 if boxed else 1e-4) * actions))
        if options.solver == "enumeration":
            return horizon * (3e-5 + (4e-5 if boxed else 1e-8) * min(actions, 2.0**LARGEST_SIZE))
        return horizon * (4e-9 * size + 6e-11 * size**2 + 1e-13 * size**3)

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return (400.0 if options.solver == "gurobi" else 24.0) * size**2


def _bound(knowledge: Knowledge, options: LinUCBOptions) -> float:
    """Return the box's bound on each theta_j, which is infinite if there is no box."""
    if options.box == "authors":
        if knowledge.theta_bound is None:
            raise InputError("box: 'authors' depends on the simulated signal; give a number")
        return knowledge.theta_bound
    return np.inf if options.box == "none" else options.box


def _radius_constants(knowledge: Knowledge, options: LinUCBOptions) -> Floats:
    """Return the vector of constants from which `radius_at` computes the chosen radius."""
    norm = knowledge.need("theta_norm")
    if options.radius == "authors":
        return np.array([2 * norm, 1.0, 0.0, 0.0, options.radius_scale])
    noise = knowledge.summed_noise or np.sqrt(knowledge.size)
    confidence = -2 * np.log(options.delta)
    return np.array([np.sqrt(options.ridge) * norm, noise, confidence, 1.0, options.radius_scale])


@kernel
def _absorb(inverse: Floats, estimate: Floats, action: Floats, outcome: float) -> float:
    """Add one round to V^-1 and the estimate in place, and return the rise of log det V."""
    size = len(action)
    direction = np.empty(size)
    update = np.empty(size)
    multiply_into(inverse, action, direction)
    rise = absorb(estimate, action, direction, outcome, update)
    subtract_outer(inverse, update)
    return rise
