"""The next round of a live experiment, from its history alone."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.networks.network import Network
from netbandit.policies.base import Knowledge
from netbandit.policies.thompson_fs import ThompsonFS, ThompsonFSOptions
from netbandit.posterior.persistent_fit import WildOutcome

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
    """`rounds` has their names, which show any that were skipped."""
    rng = np.random.default_rng(None if seed is None else [seed, *_signature(actions, outcomes)])
    knowledge = Knowledge(network.size, horizon, network.support, is_live=True)
    policy = ThompsonFS(knowledge, ThompsonFSOptions(**options), rng)
    policy.update(actions, outcomes, rounds)
    return policy


def _signature(actions: Floats, outcomes: Floats) -> list[int]:
    """With it, one seed gives each history draws of its own, a rolling window's too.

    Of the outcomes only the rises count, so their unit and their origin change nothing.
    """
    marks = (actions > 0, outcomes[1:] > outcomes[:-1])
    return [len(actions), *(zlib.crc32(np.packbits(each).tobytes()) for each in marks)]


def typo_warnings(
    wild: list[WildOutcome], rounds: Sequence[Any], labels: Sequence[Any], more: str = ""
) -> Iterator[str]:
    """The furthest first. `more` says how to see those that are not listed."""
    ranked = sorted(wild, key=lambda each: -abs(each.outcome - each.expected))
    for each in ranked[:_MOST_LISTED]:
        yield (
            f"round {rounds[each.round]}, unit {str(labels[each.person])!r}: the outcome "
            f"{each.outcome:.10g} is weighed down, since about {each.expected:.3g} was expected; "
            "correct it if it is a typo, or give --keep-outliers if it is real"
        )
    if len(ranked) > _MOST_LISTED:
        yield f"{len(ranked) - _MOST_LISTED:,} more outcomes are weighed down{more}"
