"""Outcomes that move only one way are refused, and those that merely resemble them are not."""

import numpy as np
import pytest

import netbandit
from netbandit.posterior.running_totals import refuse_running_totals

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")

SHAPE = ROUNDS, SIZE = 20, 77
TIME = np.arange(ROUNDS)[:, None]
ONE_WAY = {
    "adoption": lambda rng: 1.0 * np.maximum.accumulate(rng.random(SHAPE) < 0.03),
    "not yet adopted": lambda rng: 1.0 * np.minimum.accumulate(rng.random(SHAPE) > 0.03),
    "total of counts": lambda rng: 1.0 * rng.poisson(0.5, SHAPE).cumsum(axis=0),
    "total of incomes": lambda rng: rng.normal(rng.uniform(6, 14, SIZE), 1, SHAPE).cumsum(axis=0),
}
BOTH_WAYS = {
    "rare": lambda rng: 1.0 * (rng.random(SHAPE) < 0.005),
    "first seen in the last round": lambda rng: 1.0 * ((TIME == 9) & (rng.random(SIZE) < 0.5)),
    "nothing yet": lambda rng: np.zeros(SHAPE),
    "growing": lambda rng: rng.normal(TIME, 1, SHAPE),
    "growing steeply": lambda rng: rng.normal(TIME * rng.uniform(10, 20, SIZE), 1, SHAPE),
    "growing by a tenth": lambda rng: 100 * 1.1**TIME * rng.normal(1, 0.01, SHAPE),
}


def with_gaps(outcomes, rng, share):
    return np.where(rng.random(SHAPE) < share, np.nan, outcomes)


@pytest.mark.parametrize("missing", [0, 0.1])
@pytest.mark.parametrize("kind", ONE_WAY)
def test_they_are_refused(kind, missing):
    for rng in map(np.random.default_rng, range(20)):
        with pytest.raises(netbandit.InputError, match="each round's change"):
            refuse_running_totals(with_gaps(ONE_WAY[kind](rng), rng, missing))


@pytest.mark.parametrize("missing", [0, 0.1])
@pytest.mark.parametrize("kind", BOTH_WAYS)
def test_the_others_get_advice_in_every_round(kind, missing):
    for rng in map(np.random.default_rng, range(10)):
        outcomes = with_gaps(BOTH_WAYS[kind](rng), rng, missing)
        for rounds in range(1, ROUNDS + 1):
            assert refuse_running_totals(outcomes[:rounds]) is None


@pytest.mark.parametrize("name", ["thompson", "thompson-fs"])
def test_a_live_policy_refuses_until_an_outcome_falls(name):
    rng = np.random.default_rng(0)
    policy = netbandit.make_policy(name, np.eye(SIZE), seed=0)
    with pytest.raises(netbandit.InputError, match="ever falls"):
        for outcomes in ONE_WAY["adoption"](rng):
            policy.update(policy.propose(), outcomes)
    assert 6 <= policy.played < 12
    for ask in (policy.estimates, policy.probabilities):
        with pytest.raises(netbandit.InputError, match="ever falls"):
            ask()
    policy.update(-np.ones(SIZE), np.zeros(SIZE))
    assert len(policy.propose()) == SIZE
