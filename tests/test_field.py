"""thompson-fs on data as the field has it. benchmarks/field.py measures it over more runs.

A policy's own course turns on the last digits of a sum, so the warnings are tested on histories
of random treatments, which are the same on every machine.
"""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import netbandit
from benchmarks.field import GROUPS, LAG, WARNINGS, play
from netbandit.cli.app import app
from netbandit.replication.villages.files import file_name
from tests.test_thompson import experiment, informed

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")
ALL_AT_ONCE = "incomes+typos+late+groups"


@pytest.fixture(scope="module")
def links(villages):
    return np.loadtxt(villages / file_name(10), delimiter=",")


@pytest.mark.parametrize(
    ("world", "options"), [("incomes+typos", {}), ("counts", {}), (ALL_AT_ONCE, LAG | GROUPS)]
)
def test_it_learns_and_its_intervals_hold(links, world, options):
    runs = pd.DataFrame(play(links, world, run, **options) for run in range(3))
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
def test_a_flaw_is_named_until_its_remedy_is_given(links, world, options, expected):
    found = play(links, world, 0, at_random=True, **options)
    fired = {kind for kind in WARNINGS if found[kind]}
    assert expected <= fired and bool(fired) == bool(expected)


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


def test_thompson_names_the_policy_that_takes_missing_outcomes():
    with pytest.raises(netbandit.InputError, match=r"missing.*thompson-fs"):
        netbandit.make_policy("thompson", size=2).update([1, -1], [np.nan, 0])


@pytest.fixture
def recommend(tmp_path, monkeypatch):
    """On a chain a, b, c, d in which everybody gains from their own treatment, d the most."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    treated = rng.integers(2, size=(80, 4))
    outcomes = 20 + treated * np.arange(1, 5) + rng.normal(0, 0.3, (80, 4))
    outcomes[6, 1] = 2000
    rows = [f"{t + 1},{'abcd'[i]},{treated[t, i]},{y}" for (t, i), y in np.ndenumerate(outcomes)]
    (tmp_path / "history.csv").write_text("\n".join(["round,unit,treated,outcome", *rows]))
    (tmp_path / "chain.csv").write_text("from,to\na,b\nb,c\nc,d\n")

    def run(flags, text="", encoding="utf-8"):
        (tmp_path / "list.csv").write_text(text, encoding=encoding)
        words = f"recommend --network chain.csv --history history.csv --seed 1 {flags}".split()
        result = CliRunner().invoke(app, words, catch_exceptions=False)
        return pd.read_csv(io.StringIO(result.stdout), index_col="unit"), result.stderr

    return run


def test_recommend_names_and_saves_what_it_weighed_down(recommend):
    advice, said = recommend("--weighed-down wild.csv")
    assert "warning: round 7, unit 'b': the outcome 2000 is weighed down" in said
    assert pd.read_csv("wild.csv").values[:, :3].tolist() == [[7, "b", 2000]]
    np.testing.assert_allclose(advice.effect, [1, 2, 3, 4], atol=0.4)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("a\nc\n", "utf-8"),
        ("UNIT\r\nA\r\nC\r\n", "utf-16"),
        ("id;eligible\na;yes\nc;yes\nd;no", "utf-8"),
    ],
)
def test_those_not_eligible_use_no_budget_and_keep_their_estimates(recommend, text, encoding):
    advice, _ = recommend("--budget 1 --probabilities --eligible list.csv", text, encoding)
    assert list(advice.treat) == [0, 0, 1, 0] and list(advice.probability.round()) == [0, 0, 1, 0]
    assert advice.effect.equals(recommend("")[0].effect)


@pytest.mark.parametrize(
    ("flags", "text", "cause"),
    [
        ("--groups list.csv", "unit,group\na,1\nb,1\nc,2\n", "no group for 'd'"),
        ("--groups list.csv", "unit,group\na,1\na,2\nb,1\nc,2\nd,2\n", "line 3.*second group"),
        ("--eligible list.csv", "a\nz\n", "line 2.*'z'"),
        ("--carry-over -1", "", "--carry-over: must be from 0"),
    ],
)
def test_a_bad_list_is_refused_by_name(recommend, flags, text, cause):
    with pytest.raises(netbandit.InputError, match=cause):
        recommend(flags, text)


def test_groups_are_matched_by_unit_and_not_by_order(recommend):
    first, _ = recommend("--groups list.csv", "unit,group\na,x\nb,x\nc,y\nd,y\n")
    second, _ = recommend("--groups list.csv", "Village;Unit\nY;d\nX.;b\n\uff59;c\nx;a\n")
    assert first.equals(second)
