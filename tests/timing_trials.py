"""Programmes whose effects come late, last or fade. Tests and benchmarks share them."""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

import netbandit
from netbandit.arrays import Floats


class Timing(NamedTuple):
    rounds: int
    by_lag: Sequence[float] = (1,)  # the share of an effect that comes in each round
    strength: Callable[[float], float] = lambda passed: 1.0  # by the share of the time passed
    leaving: float = 0.0  # this share of the people, during the first half


TIMINGS = {
    "clean": Timing(30),
    "late": Timing(30, (0, 1)),
    "pulled forward": Timing(30, (1, -1)),
    "lasting": Timing(52, (1, *[0.15] * 10)),
    "fading": Timing(52, strength=lambda passed: 1 - passed),
    "leavers": Timing(26, leaving=0.3),
}


class Programme(NamedTuple):
    actions: Floats
    outcomes: Floats
    held_back: Floats
    effect: Floats  # of treating each person at the end, over all later rounds
    gain: float  # over treating nobody, within the history


def run_programme(links, timing, seed, advised=False, size_of_effects=1.0):
    """In each round 15 are chosen, at random or as advised, and a fifth of them held back."""
    rng, size = np.random.default_rng([seed, 36]), len(links)
    effects = size_of_effects * (np.eye(size) + 0.3 * links) * rng.uniform(0.5, 1.5, links.shape)
    usual, leaves = rng.normal(10, 2, size), rng.integers(1, timing.rounds // 2 + 1, size)
    leaves[rng.random(size) >= timing.leaving] = timing.rounds
    policy = netbandit.make_policy("thompson-fs", links, horizon=timing.rounds + 1, seed=seed)
    treated, held = np.zeros((2, timing.rounds, size), dtype=bool)
    outcomes, gain = np.empty(treated.shape), 0.0
    for t in range(timing.rounds):
        present = t < leaves
        if advised:
            chosen = policy.propose(budget=15, eligible=present) > 0
        else:
            chosen = np.isin(np.arange(size), rng.choice(np.flatnonzero(present), 15, False))
        held[t] = chosen & (rng.random(size) < 0.2)
        treated[t] = chosen & ~held[t]
        felt = sum(share * treated[t - k] for k, share in enumerate(timing.by_lag) if k <= t)
        lift = timing.strength(t / (timing.rounds - 1)) * effects @ felt
        outcomes[t] = np.where(present, usual + lift + rng.standard_normal(size), np.nan)
        gain += lift[present].sum()
        if advised:
            policy.update(np.where(treated[t], 1, -1), outcomes[t])
    effect = timing.strength(1) * sum(timing.by_lag) * effects.sum(axis=0)
    return Programme(np.where(treated, 1.0, -1.0), outcomes, held, effect, gain)


def recommended(links, programme, **options):
    """The share of the intervals that hold the truth, and their mean width."""
    policy = netbandit.make_policy("thompson-fs", links, **options)
    policy.update(programme.actions, programme.outcomes)
    with warnings.catch_warnings(action="ignore"):
        _, lower, upper = policy.estimates()
    holds = (lower <= programme.effect) & (programme.effect <= upper)
    return np.mean(holds), np.mean(upper - lower)


def evaluated(links, programme, **options):
    """Whether the interval holds the gain, and its width."""
    with warnings.catch_warnings(action="ignore"):
        found = netbandit.evaluate(links, *programme[:3], holdout=0.2, **options)
    return found.lower <= programme.gain <= found.upper, found.upper - found.lower


def gives_up(links, seed):
    """Whether nobody is treated in the last ten rounds, though take-up pays double its cost."""
    rng, size, last_treated = np.random.default_rng([seed, 37]), len(links), 0
    policy = netbandit.make_policy("thompson-fs", links, horizon=52, seed=seed)
    for t in range(52):
        action = policy.propose(budget=5, cost=0.1)
        policy.update(action, rng.random(size) < np.where(action > 0, 0.22, 0.02))
        last_treated = t if (action > 0).any() else last_treated
    return last_treated < 42
