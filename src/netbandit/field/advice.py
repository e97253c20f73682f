"""Advise on the next round of a live programme, from its history alone."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.field.calendars import steps_between
from netbandit.networks.network import Network
from netbandit.policies.base import Knowledge
from netbandit.policies.thompson_fs import ThompsonFS, ThompsonFSOptions
from netbandit.posterior.result import Outlier

_MOST_LISTED = 50


def informed_policy(
    network: Network,
    actions: Floats,
    outcomes: Floats,
    rounds: Sequence[str] = (),
    seed: int | None = None,
    horizon: int | None = None,
    **options: Any,
) -> ThompsonFS:
    """Return a `thompson-fs` policy that has seen the history.

    `rounds` has the rounds' names, which show any that were skipped.
    """
    rng = np.random.default_rng(None if seed is None else [seed, *_history_hash(actions, outcomes)])
    knowledge = Knowledge(network.size, horizon, network.support, calendar=steps_between)
    policy = ThompsonFS(knowledge, ThompsonFSOptions(**options), rng)
    policy.update(actions, outcomes, rounds)
    return policy


def _history_hash(actions: Floats, outcomes: Floats) -> list[int]:
    """Hash the history, so that one seed gives different draws in each round.

    Of the outcomes only the rises count, so their unit and their origin change nothing.
    """
    marks = (actions > 0, outcomes[1:] > outcomes[:-1])
    return [len(actions), *(zlib.crc32(np.packbits(flags).tobytes()) for flags in marks)]


def typo_warnings(
    outliers: list[Outlier], rounds: Sequence[Any], labels: Sequence[Any], more: str = ""
) -> Iterator[str]:
    """Describe the outliers, the furthest first. `more` says how to see those beyond the list."""
    ranked = sorted(outliers, key=lambda outlier: -outlier.distance)
    for outlier in ranked[:_MOST_LISTED]:
        yield (
            f"round {rounds[outlier.round]}, unit {str(labels[outlier.person])!r}: the outcome "
            f"{outlier.outcome:.10g} is weighed down, since about {outlier.expected:.3g} was "
            "expected; correct it if it is a typo, or give --keep-outliers if it is real"
        )
    if len(ranked) > _MOST_LISTED:
        yield f"{len(ranked) - _MOST_LISTED:,} more outcomes are weighed down{more}"
