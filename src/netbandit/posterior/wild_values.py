"""Finds the outcomes that lie too far from all else to be believed, such as typos."""

from typing import NamedTuple

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.propagation import Posterior
from netbandit.posterior.rounds import Rounds

FAR = 5.0  # standard deviations from what the fit expects
_FAR_UNFITTED = 8.0  # from a person's median, before there is a fit
_FEWEST_OUTCOMES = 5
_LARGEST_SHARE = 0.25  # of a person's outcomes: what happens more often is not wild
_NORMAL_QUARTILE = 1.15  # three in four normal values lie within this many deviations


class Unfitted(NamedTuple):
    wild: Flags
    medians: Floats
    steps: Floats  # for one whose outcome mostly repeats, as yes or no does: its usual change
    least_noise: Floats


def screen_unfitted(rounds: Rounds) -> Unfitted:
    """By medians alone, so that no wild value has a say in judging itself."""
    seen, counts = rounds.seen, rounds.seen.sum(axis=0)
    medians = _quantile(rounds.outcomes, seen, 0.5)
    left = rounds.outcomes - medians
    changed, steps = seen & (left != 0), np.zeros(rounds.size)
    if (repeats := changed.sum(axis=0) < 0.6 * counts).any():
        steps[repeats] = _quantile(np.abs(left[:, repeats]), changed[:, repeats], 0.5)
    least_noise = _least_noise(left * changed, steps, counts)
    if rounds.size >= _FEWEST_OUTCOMES:
        levels = _quantile(left.T, seen.T, 0.5)
        left -= (levels * (seen.sum(axis=1) >= _FEWEST_OUTCOMES))[:, None]
        left -= _quantile(left, seen, 0.5)
    distance = np.abs(left)
    spread = np.maximum(_quantile(distance, seen, 0.75) / _NORMAL_QUARTILE, steps)
    bar = _FAR_UNFITTED * (1 + _FEWEST_OUTCOMES / np.maximum(counts, 1)) * spread
    wild = seen & (distance > bar) & (counts >= _FEWEST_OUTCOMES) & (spread > 0)
    return Unfitted(without_patterns(wild, left, rounds), medians, steps, least_noise)


def _least_noise(changes: Floats, steps: Floats, counts: Integers) -> Floats:
    """An outcome that has mostly or always repeated may yet change in the next round. Else its
    noise would be taken for zero, and it alone would decide the rounds' levels."""
    largest = np.maximum(changes.max(axis=0), -changes.min(axis=0))
    usual = np.median(largest[largest > 0]) if largest.any() else 0.0
    return np.where(largest > 0, steps * (counts > 2), usual) ** 2 / (counts + 1) ** 2


def far_from_fit(
    residuals: Floats, actions: Floats, rounds: Rounds, posterior: Posterior, steps: Floats
) -> Flags:
    """Allows for the doubt about each effect, which counts where a treatment is unusual."""
    counts = np.maximum(posterior.counts, 1)
    noise = np.maximum(posterior.noise * (1 + _FEWEST_OUTCOMES / counts), steps**2)
    bar = np.where(counts >= _FEWEST_OUTCOMES, FAR * np.sqrt(noise), np.inf)
    wild = np.abs(residuals) > bar
    at, people = np.nonzero(wild)
    if len(at):
        cell, entry = rounds.entries_of(people)
        columns = rounds.entries.columns[entry]
        unusual = actions[at[cell], columns] - rounds.action_sums[columns] / rounds.count
        doubt = (1 - posterior.reliance[entry]) / posterior.site_precision[entry] * unusual**2
        variance = noise[people] + np.bincount(cell, doubt, len(at))
        wild[at, people] = residuals[at, people] ** 2 > FAR**2 * variance
    return wild


def without_patterns(wild: Flags, residuals: Floats, rounds: Rounds) -> Flags:
    """A value that recurs whenever somebody is treated, or is not, is a large effect."""
    if rounds.persistence:
        return _spikes(wild, residuals, rounds)
    entries, counts = rounds.entries, wild.sum(axis=0)
    wild[:, counts > np.maximum(_LARGEST_SHARE * rounds.seen.sum(axis=0), 1)] = False
    for person in np.flatnonzero(wild.sum(axis=0) >= 2):
        columns = entries.columns[entries.firsts[person] :][: entries.widths[person]]
        at = np.flatnonzero(wild[:, person])
        sums, rare = rounds.action_sums[columns], rounds.actions[np.ix_(at, columns)]
        rare = rare == np.where(sums < 0, 1, -1)
        occasions = (rounds.count - np.abs(sums)) / 2 * rounds.seen[:, person].mean()
        recurs = np.abs(np.sign(residuals[at, person]) @ rare) >= np.maximum(2, 0.6 * occasions)
        wild[at[rare[:, recurs].any(axis=1)], person] = False
    return wild


def _spikes(wild: Flags, residuals: Floats, rounds: Rounds) -> Flags:
    """Where noise lasts, a typo comes back reversed in the next round, and a real jump does not."""
    at, people = np.nonzero(wild[:-1] & rounds.seen[1:] & np.roll(rounds.seen, 1, axis=0)[:-1])
    echoes = residuals[at + 1, people] / residuals[at, people] < -rounds.persistence / 2
    wild[at[~echoes], people[~echoes]] = False
    wild[at[echoes] + 1, people[echoes]] = True
    return wild


def _quantile(values: Floats, seen: Flags, share: float) -> Floats:
    """One of each column's seen values; zero if it has none."""
    ordered = np.where(seen, values, np.inf).T.copy()
    ordered.sort(axis=1)
    counts = seen.sum(axis=0)
    places = (share * np.maximum(counts - 1, 0)).round().astype(int)
    return np.where(counts, ordered[np.arange(len(counts)), places], 0.0)
