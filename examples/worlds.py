"""In this world, the spillovers on a person saturate."""

import numpy as np

import netbandit


class Saturating(netbandit.World):
    def means(self, action):
        own = self.effects.diagonal() * action
        return own + np.tanh(self.effects @ action - own)

    def outcomes(self, actions):  # a row for each round so far, this one last
        return self.means(actions[-1]) + self.rng.normal(size=self.size)

    def expected_total(self, action):
        return self.means(action).sum()
