"""thompson-fs on data as the field has it. benchmarks/field.py measures it over more runs.

A policy's own course turns on the last digits of a sum, so the diagnoses are tested on histories
of random treatments, which are the same on every machine.
"""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.live_trials import FINDINGS, GROUPS, LAG, play_field
from tests.support import experiment, informed

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")

ALL_AT_ONCE = "incomes+typos+late+groups"


@pytest.mark.parametrize(
    ("world", "options"), [("incomes+typos", {}), ("counts", {}), (ALL_AT_ONCE, LAG | GROUPS)]
)
def test_it_learns_and_its_intervals_hold(links, world, options):
    runs = pd.DataFrame(play_field(links, world, run, **options) for run in range(3))
    assert runs.regret.sum() < 0.55 * runs.random.sum() and runs.coverage.mean() > 0.85


@pytest.mark.parametrize(
    ("world", "options", "expected"),
    [
        ("clean", {}, set()),
        ("incomes+typos", {}, set()),
        ("late", {}, {"Lag"}),
        ("late", LAG, set()),
        ("groups", {}, {"Shocks"}),
        ("groups", GROUPS, set()),
        ("changing", {}, {"Change"}),
    ],
)
def test_a_flaw_is_found_and_the_intervals_hold(links, world, options, expected):
    found = play_field(links, world, 0, at_random=True, **options)
    fired = {kind for kind in FINDINGS if found[kind]}
    assert expected <= fired and bool(fired) == bool(expected) and found["coverage"] > 0.85


@pytest.mark.parametrize("run", [4, 5])
def test_under_its_own_advice_a_change_passes_neither_for_a_level_nor_for_a_lag(links, run):
    found = play_field(links, "changing", run)
    assert found["Change"] and not found["Lag"] and found["coverage"] > 0.85


def test_a_typo_is_listed_and_counts_as_if_it_were_missing():
    effects, actions, outcomes = experiment(150)
    typed, blank = outcomes + 10, outcomes + 10
    typed[40, 3], blank[40, 3] = 10 * typed[40, 3], np.nan
    policy = informed("thompson-fs", effects, actions, typed)
    ((round, person, outcome, expected),) = policy.weighed_down()
    assert (round, person, outcome) == (40, 3, typed[40, 3])
    assert expected == pytest.approx(10 + (effects @ actions[40])[3], abs=0.6)
    without = informed("thompson-fs", effects, actions, blank).estimates()
    np.testing.assert_allclose(policy.estimates(), without, atol=0.02)


@pytest.mark.parametrize("lag", [1, 2])
def test_with_carry_over_the_effect_is_the_total(lag):
    effects, actions, outcomes = experiment(4000)
    earlier = np.vstack([-np.ones((lag, 20)), actions[:-lag]])
    outcomes += 0.5 * earlier @ effects.toarray().T
    found = informed("thompson-fs", effects, actions, outcomes, carry_over=lag).estimates()
    np.testing.assert_allclose(found.effect, 2 * 1.5 * effects.sum(axis=0), atol=0.4)


def odd_histories(outcomes):
    never_varies, never_seen, mostly_zero = outcomes.copy(), outcomes.copy(), outcomes * 0
    never_varies[:, :7], never_seen[:, :7], mostly_zero[::17, ::3] = 4.0, np.nan, 250.0
    yield from ((outcomes > 0) * 1.0, (outcomes > 2.5) * 1.0, never_varies, never_seen, mostly_zero)
    yield outcomes * 10.0 ** np.arange(-8, 12)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("options", [{}, {"carry_over": 2, "groups": [*range(10)] * 2}])
@settings(max_examples=8)
@given(rounds=st.sampled_from([2, 3, 5, 8, 20, 60]), seed=st.integers(0, 9))
def test_a_history_far_from_the_model_gives_finite_advice(options, rounds, seed):
    effects, actions, outcomes = experiment(rounds, seed=seed)
    for history in odd_histories(outcomes):
        policy = informed("thompson-fs", effects, actions, history, **options)
        assert np.isfinite(policy.probabilities()).all()
        has_varied = bool((np.ptp(history, axis=0) > 0).any())
        assert np.isfinite(policy.estimates()).all() == has_varied
