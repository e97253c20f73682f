"""The next round of a live experiment, from its history alone."""

from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.networks.network import Network
from netbandit.policies.base import Knowledge
from netbandit.policies.thompson_fs import ThompsonFS, ThompsonFSOptions


def informed_policy(
    network: Network, actions: Floats, outcomes: Floats,
    seed: int | None = None, horizon: int | None = None, **options: Any,
) -> ThompsonFS:  # fmt: skip
    # The round is part of the seed: with one seed throughout, draws would otherwise repeat
    # every round, and nobody's treatment would vary.
    rng = np.random.default_rng(None if seed is None else [seed, len(actions)])
    knowledge = Knowledge(network.size, horizon, network.support)
    policy = ThompsonFS(knowledge, ThompsonFSOptions(**options), rng)
    policy.update(actions, outcomes)
    return policy
