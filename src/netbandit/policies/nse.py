"""NSE is the paper's Algorithm 2. It eliminates, knowing how many people each person affects."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from netbandit.arrays import Floats
from netbandit.basics.options import Options
from netbandit.estimation.moments import Moments
from netbandit.policies.base import Count, Knowledge, Positive, Probability
from netbandit.policies.batched import Batch
from netbandit.policies.elimination import SuccessiveElimination


@dataclass(frozen=True)
class NSEOptions(Options):
    threshold: Literal["experiments", "theory"] = "experiments"
    threshold_constant: Positive = 0.2  # c_tau
    delta: Probability = 0.05  # for the theory's threshold
    theory_constant: Positive = 16.0  # in front of the theory's threshold
    entry_cutoff: Annotated[float, Ge(0)] = 0.125  # an entry counts above this share of tau
    smallest_batch: Count = 1  # shorter batches commit nobody
    recut_committed: bool = False


class NSE(SuccessiveElimination):
    knows = ("column_sizes",)
    Options = NSEOptions

    def __init__(self, knowledge: Knowledge, options: NSEOptions, rng: np.random.Generator) -> None:
        super().__init__(knowledge, options, rng)
        self.column_sizes = knowledge.need("column_sizes")
        self.stored_columns = np.zeros((self.size, self.size)) if options.recut_committed else None

    def plan(self) -> Batch:
        rounds = self.next_batch_rounds
        can_change = bool(self.undecided.any()) or self.options.recut_committed
        return self.explore_undecided(rounds, can_change and rounds >= self.options.smallest_batch)

    def learn(self, moments: Moments) -> None:
        """Estimate theta from the large entries, and decide (lines 14 to 20 of Algorithm 2).

        With `recut_committed`, as in the authors' code, decided people's columns are cut again at
        each new tau.
        """
        tau = self.tau(moments.count)
        cutoff = self.options.entry_cutoff * tau
        theta = _sum_large_entries(moments.cross, cutoff * moments.count) / moments.count
        was_undecided = self.undecided.copy()
        self.decide(theta, self.column_sizes * tau)
        if self.stored_columns is not None:
            newly = was_undecided & ~self.undecided
            self.stored_columns[newly] = moments.cross[:, newly].T / moments.count
            committed = self.stored_columns[~self.undecided].T
            self.theta[~self.undecided] = _sum_large_entries(committed, cutoff)

    def tau(self, batch_rounds: int) -> float:
        """Return the threshold tau_m of Theorem 4, or that of the experiments in Section 5.1."""
        if self.options.threshold == "theory":
            log_term = np.log(4 * self.size**2 * self.log2_horizon / self.options.delta)
            return self.options.theory_constant * np.sqrt(log_term / (batch_rounds / 2))
        return self.options.threshold_constant * np.sqrt(2 * np.log(2 * self.horizon) / self.played)


def _sum_large_entries(entries: Floats, cutoff: float) -> Floats:
    """Return each column's sum over the entries that exceed the cut-off in size (line 18)."""
    return np.einsum("ij,ij->j", entries, (entries > cutoff) | (entries < -cutoff))
