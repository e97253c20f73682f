"""The next round of a live experiment, from its history alone."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.networks.network import Network
from netbandit.policies.base import Knowledge
from netbandit.policies.thompson_fs import ThompsonFS, ThompsonFSOptions


def informed_policy(
    network: Network, actions: Floats, outcomes: Floats,
    seed: int | None = None, horizon: int | None = None,
    carry_over: int = 0, groups: list[str] | None = None,
) -> ThompsonFS:  # fmt: skip
    # The round is part of the seed: with one seed throughout, draws would otherwise repeat
    # every round, and nobody's treatment would vary.
    rng = np.random.default_rng(None if seed is None else [seed, len(actions)])
    options = ThompsonFSOptions(carry_over=carry_over, groups=groups)
    policy = ThompsonFS(Knowledge(network.size, horizon, network.support), options, rng)
    policy.update(actions, outcomes)
    return policy
