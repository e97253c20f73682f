"""NETC is the paper's Algorithm 3. It explores, fits a Lasso for each person, and commits."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.basics.options import Options
from netbandit.estimation.moments import Moments
from netbandit.policies.base import Count, Knowledge, Positive, Probability
from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy
from netbandit.solvers.lasso_admm import column_sum_signs, lasso_admm
from netbandit.solvers.lasso_cvxpy import lasso_cvxpy, require_cvxpy

_TOLERANCE_FOR_ESTIMATES = 1e-5


@dataclass(frozen=True)
class NETCOptions(Options):
    exploration_rounds: Count | Literal["theory", "logarithmic"] = 200  # T_1
    penalty: Positive | Literal["theory"] = 0.035  # lambda
    delta: Probability = 0.05  # for the theory's penalty
    actions: Literal["signs", "interval"] = "signs"  # Uniform{-1,+1} or Uniform[-1,1]
    solver: Literal["admm", "cvxpy"] = "admm"
    cvxpy_backend: Literal["clarabel", "gurobi"] = "clarabel"


class NETC(BatchedPolicy):
    knows = ("row_sparsity",)
    Options = NETCOptions

    def __init__(
        self, knowledge: Knowledge, options: NETCOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.treats: Flags | None = None  # whom, once it has committed
        self.explored: Moments | None = None
        self.exploration_rounds = _exploration_rounds(knowledge, options)
        self.penalty = _penalty(knowledge, options)

    def plan(self) -> Batch:
        """Explore at random (lines 2 to 5 of Algorithm 3), and then commit (lines 9 to 11)."""
        if self.treats is None:
            continuous = self.options.actions == "interval"
            return Batch(self.exploration_rounds, np.full(self.size, 0.5), continuous=continuous)
        return Batch(FOREVER, self.treats.astype(float), learns=False)

    def learn(self, moments: Moments) -> None:
        """Fit each row's Lasso (lines 6 to 8), and keep the signs of the column sums (line 10)."""
        self.explored = moments
        gram = moments.gram / moments.count
        cross = moments.cross / moments.count
        if self.options.solver == "cvxpy":
            effects = lasso_cvxpy(gram, cross, self.penalty, self.options.cvxpy_backend)
            self.treats = effects.sum(axis=0) >= 0
        else:
            self.treats = column_sum_signs(gram, cross, self.penalty)

    def theta_estimate(self) -> Floats | None:
        """Return the Lasso's column sums, solved in full: `learn` needs only their signs."""
        if (moments := self.explored) is None:
            return None
        gram = moments.gram / moments.count
        cross = moments.cross / moments.count
        return lasso_admm(gram, cross, self.penalty, _TOLERANCE_FOR_ESTIMATES).sum(axis=0)

    def allows(self, actions: Floats) -> bool:
        if self.options.actions == "interval":
            return bool((np.abs(actions) <= 1).all())
        return super().allows(actions)

    @classmethod
    def check_can_run(cls, options: Any, size: int) -> None:
        if options.solver == "cvxpy":
            require_cvxpy(options.cvxpy_backend, size)

    @classmethod
    def uses_gurobi(cls, options: Any) -> bool:
        return bool(options.solver == "cvxpy" and options.cvxpy_backend == "gurobi")

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        if options.solver == "cvxpy":
            return size * (5e-3 + 2e-9 * size**3 + 1e-6 * size**2)
        return 2e-7 * size**2 + 4e-11 * size**3


def _exploration_rounds(knowledge: Knowledge, options: NETCOptions) -> int:
    if options.exploration_rounds == "theory":
        return math.ceil(_theory_rounds(knowledge))
    if options.exploration_rounds == "logarithmic":
        return math.ceil(20 * math.log(2 * knowledge.size * knowledge.need("horizon")))
    return options.exploration_rounds


def _penalty(knowledge: Knowledge, options: NETCOptions) -> float:
    """Return the Lasso's lambda, which under "theory" is that of Theorem 5."""
    if options.penalty != "theory":
        return options.penalty
    log_term = math.log(2 * knowledge.size**2 / options.delta)
    return 4 * math.sqrt(2 * log_term / _theory_rounds(knowledge))


def _theory_rounds(knowledge: Knowledge) -> float:
    """Return (sT)^(2/3), the length of exploration in line 1 of Algorithm 3."""
    return (knowledge.need("horizon") * max(1, knowledge.need("row_sparsity"))) ** (2 / 3)
