"""Worlds in which an interval is easily too sure, played live. Tests and benchmarks share them."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

import netbandit
from netbandit.arrays import Floats


class World(NamedTuple):
    outcomes: Callable[[Floats], Floats]  # of the next round
    effect: Floats  # on everybody's total, of treating each person
    budget: int | None = None


def linear(links, rng, persistence=0.0, positive=False, season=0.0, late=0.0):
    size = len(links)
    effects = (links + np.eye(size)) * rng.normal(0, 0.25, links.shape)
    effects = np.abs(effects) if positive else effects
    bases, noise, played = rng.normal(10, 2, size), np.zeros(size), [-np.ones(size)]

    def outcomes(action):
        noise[:] = persistence * noise + rng.standard_normal(size)
        felt = (1 - late) * action + late * played[-1]
        played.append(action)
        return bases + season * np.sin(2 * np.pi * len(played) / 52) + effects @ felt + noise

    return World(outcomes, 2 * effects.sum(axis=0))


def take_up(links, rng):
    lift = rng.uniform(0, 0.3, len(links))
    return World(
        lambda action: 1.0 * (rng.random(len(lift)) < 0.01 + lift * (action > 0)),
        lift,
        budget=len(lift) // 6,
    )


def windfalls(links, rng):
    size = len(links)

    def outcomes(action):
        return rng.normal(10, 1, size) + (action > 0) * (20 * (rng.random(size) < 0.05) - 0.3)

    return World(outcomes, np.full(size, 0.7))


WORLDS = {
    "persistent": lambda links, rng: linear(links, rng, 0.9),
    "drifting": lambda links, rng: linear(links, rng, 1.0),
    "take-up": take_up,
    "windfalls": windfalls,
}


def play_world(links, name, seed, at_random=False, rounds=60, missing=0.0, **options):
    rng, size = np.random.default_rng([seed, 7]), len(links)
    world = WORLDS[name](links, rng)
    policy = netbandit.make_policy("thompson-fs", links, horizon=rounds, seed=seed, **options)
    places = world.budget or size
    best, regret = np.sort(world.effect.clip(0))[-places:].sum(), 0.0
    share = (world.budget or size / 2) / size
    for _ in range(rounds):
        coins = np.where(rng.random(size) < share, 1.0, -1.0)
        action = coins if at_random else policy.propose(budget=world.budget)
        policy.update(action, np.where(rng.random(size) < missing, np.nan, world.outcomes(action)))
        regret += best - world.effect @ (action > 0)
    with warnings.catch_warnings(record=True, action="always") as caught:
        effect, lower, upper = policy.estimates()
    return {
        "regret": regret,
        "random": rounds * (best - share * world.effect.sum()),
        "coverage": np.mean((lower <= world.effect) & (world.effect <= upper)),
        "positive": np.mean(effect > 0),
        "width": np.mean(upper - lower),
        "warnings": len(caught),
    }


def rollout(rounds, size, rng):
    """Each unit is treated from a random round in the middle three fifths on."""
    starts = rng.integers(rounds // 5, 4 * rounds // 5, size)
    return np.where(np.arange(rounds)[:, None] >= starts, 1.0, -1.0)


def placebo(outcomes, seed, network=None):
    """The share of intervals that exclude zero, when the treatments are made up."""
    size = outcomes.shape[1]
    policy = netbandit.make_policy("thompson-fs", network or np.zeros((size, size)))
    policy.update(rollout(*outcomes.shape, np.random.default_rng(seed)), outcomes)
    with warnings.catch_warnings(action="ignore"):
        _, lower, upper = policy.estimates()
    return np.mean((lower > 0) | (upper < 0))


def epidemic(folder, seed):
    """The counties, and 52 weeks of their chickenpox cases from a random week on."""
    counties = netbandit.read_network(folder / "counties.csv")
    cases = pd.read_csv(folder / "chickenpox.csv")[list(counties.labels)].to_numpy(float)
    first = np.random.default_rng([seed, 52]).integers(len(cases) - 52)
    return counties, cases[first : first + 52]


def epidemic_placebo(folder, seed, with_links):
    counties, cases = epidemic(folder, seed)
    return placebo(cases, seed, counties if with_links else None)


def counts_with_own_trends(size, seed):
    """60 rounds of Poisson counts, where each unit has its own size and rate of growth."""
    rng = np.random.default_rng([seed, 60])
    growth = np.exp(rng.normal(0.02, 0.03, size) * np.arange(60)[:, None])
    return rng.poisson(rng.lognormal(2, 1, size) * growth).astype(float)


def false_diagnosis(network, outcomes, seed):
    """Whether a lag and a change are found, though a random fifth's treatments do nothing."""
    policy = netbandit.make_policy("thompson-fs", network)
    treated = np.random.default_rng([seed, 5]).random(outcomes.shape) < 0.2
    policy.update(np.where(treated, 1, -1), outcomes)
    policy.theta_estimate()
    return np.array(policy.diagnosis) > 0


PROGRAMME_WORLDS = {
    "clean": linear,
    "positive": lambda links, rng: linear(links, rng, positive=True),
    "season": lambda links, rng: linear(links, rng, season=3.0),
    "persistent": WORLDS["persistent"],
    "take-up": take_up,
}


def programme(links, world, rng, rounds=52, holdout=0.2, learning=True):
    """One untreated round, and then a budget of 15. Without `learning`, the choice is mostly the
    same 15 that a policy would end with. Gives actions, outcomes and who was held back."""
    size, played = len(links), []
    policy = netbandit.make_policy(
        "thompson-fs", links, horizon=rounds + 1, seed=rng.integers(2**32)
    )
    for round in range(rounds + 1):
        if learning:
            chosen = policy.propose(budget=15 if round else 0) > 0
        else:
            draws = world.effect + rng.normal(0, 2 * world.effect.std() / (1 + round) ** 0.5, size)
            chosen = (draws >= np.sort(draws)[-15]) & (round > 0)
        held = chosen & (rng.random(size) < holdout)
        action = np.where(chosen & ~held, 1.0, -1.0)
        played.append((action, world.outcomes(action), held))
        if learning:
            policy.update(*played[-1][:2])
    return [np.array(each) for each in zip(*played, strict=True)]


def plain_gain(links, actions, outcomes, held, holdout):
    """The estimate and half its interval, with the last eight rounds as the forecast."""
    affects, terms = (links + np.eye(len(links))) > 0, []
    for t in range(1, len(actions)):
        left = outcomes[t] - outcomes[max(0, t - 8) : t].mean(axis=0)
        for j in np.flatnonzero((actions[t] > 0) | held[t]):
            total = np.sum(left[affects[:, j]] - left[~affects[:, j]].mean())
            terms.append(-(1 - holdout) / holdout * total if held[t, j] else total)
    return np.sum(terms), 1.96 * np.linalg.norm(terms)
