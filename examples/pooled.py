from dataclasses import dataclass

import numpy as np

import netbandit
from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy


class Pooled(BatchedPolicy):
    theta = None

    @dataclass(frozen=True)
    class Options(netbandit.Options):
        rounds: int = 1000
        cutoff: float = 2.0  # in standard errors

    def plan(self):
        if self.theta is None:
            return Batch(self.options.rounds, np.full(self.size, 0.5))
        return Batch(FOREVER, 1.0 * (self.theta > 0), learns=False)

    def learn(self, moments):
        effects = moments.cross / moments.count
        clear = np.abs(effects) > self.options.cutoff / np.sqrt(moments.count)
        self.theta = (effects * clear).sum(axis=0)

    def theta_estimate(self):  # each person's total effect, for the measures
        return self.theta
