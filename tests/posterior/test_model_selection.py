"""The lags and the rounds that count. benchmarks/timing.py measures them over more runs."""

import networkx
import numpy as np
import pandas as pd
import pytest

import netbandit
from netbandit.simulation.case import start
from netbandit.simulation.play import play
from netbandit.simulation.scenario import Scenario
from tests.honesty_trials import epidemic_placebo, programme, take_up
from tests.support import SHARED, case, unavailable
from tests.timing_trials import TIMINGS, Timing, gives_up, recommended, run_programme

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")

LINKS = networkx.to_numpy_array(networkx.watts_strogatz_graph(70, 8, 0.2, seed=1))
FURTHER = {
    "three rounds late": Timing(40, (0, 0, 0, 1)),
    "taken back slowly": Timing(30, (1, -0.5, -0.5)),
    "ends at once": Timing(52, strength=lambda passed: 1.0 * (passed < 0.6)),
}


def informed(actions, outcomes, links=LINKS, **options):
    policy = netbandit.make_policy("thompson-fs", links, **options)
    policy.update(actions, outcomes)
    policy.estimates()
    return policy


@pytest.mark.parametrize("world", TIMINGS | FURTHER)
def test_with_no_option_the_intervals_hold_the_effect_at_the_end(world):
    programmes = (run_programme(LINKS, (TIMINGS | FURTHER)[world], seed) for seed in range(3))
    assert np.mean([recommended(LINKS, each)[0] for each in programmes]) > 0.85


@pytest.mark.parametrize("world", ["late", "fading"])
def test_they_hold_under_its_own_advice_too(world):
    assert recommended(LINKS, run_programme(LINKS, TIMINGS[world], 0, advised=True))[0] > 0.7


def test_a_clean_history_is_left_alone_and_a_given_lag_overrules():
    for seed in range(8):
        assert informed(*run_programme(LINKS, TIMINGS["clean"], seed)[:2]).diagnosis == (0, 0)
    late = run_programme(LINKS, TIMINGS["late"], 0)[:2]
    assert [informed(*late, carry_over=k).diagnosis[0] for k in (None, 0, 3)] == [1, 0, 3]


@pytest.mark.parametrize(
    "names",
    [
        range(1, 31),
        [f"week {k}" for k in range(1, 31)],
        pd.date_range("2025-11-03", periods=30, freq="7D"),
        pd.date_range("2025-11-03", periods=30, freq="7D").strftime("%d/%m/%Y"),
        pd.date_range("2025-11-03", periods=30, freq="7D").strftime("%Y%m%d"),
        pd.date_range("2025-11-03", periods=30, freq="7D").strftime("%G-W%V"),
        pd.period_range("2025-05", periods=30, freq="M"),
        pd.period_range("2025-05", periods=30, freq="M").strftime("%Y%m"),
    ],
    ids=lambda names: str(names[0]),
)
def test_a_skipped_round_counts_as_one_without_outcomes_and_spoils_the_next(names):
    actions, outcomes = run_programme(LINKS, TIMINGS["late"], 0)[:2]
    tables = (pd.DataFrame(each, names).drop(names[12]) for each in (actions, outcomes))
    skipped = informed(*tables, carry_over=1)
    assert skipped.history.panel.times.tolist() == [k for k in range(30) if k != 12]
    outcomes[12:14] = np.nan
    expected = informed(actions, outcomes, carry_over=1).estimates().effect
    np.testing.assert_allclose(skipped.estimates().effect, expected, atol=0.05)


def test_lags_that_would_fill_the_memory_are_not_taken_unasked(monkeypatch):
    monkeypatch.setattr("netbandit.posterior.model_selection._MOST_BYTES_UNASKED", 1e5)
    with pytest.raises(netbandit.InputError, match="give --carry-over 1"):
        informed(*run_programme(LINKS, TIMINGS["late"], 0)[:2])


def test_take_up_that_pays_is_not_given_up():
    assert sum(gives_up(LINKS, seed) for seed in range(8)) == 0


@pytest.mark.parametrize("run", [3, 6, 12, 15])
def test_treatments_that_follow_a_rare_success_are_no_lag(links, run):
    rng = np.random.default_rng([run, 11])
    actions, outcomes, _ = programme(links, take_up(links, rng), rng)
    assert informed(actions, outcomes, links).diagnosis == (0, 0)


def test_in_a_long_history_a_change_is_found_but_settling_choices_are_none():
    fading = run_programme(LINKS, TIMINGS["fading"]._replace(rounds=1000), 0)
    assert informed(*fading[:2]).diagnosis.first_round > 500
    point = Scenario(
        "random",
        100,
        20_000,
        2026,
        20,
        0.1,
        weak_factor=0.001,
        world_options={"movement": "shocks"},
    )
    policy, environment = start(case("thompson-fs", point), 11)
    play(policy, environment, point.horizon)
    assert policy.diagnosis.first_round == 0


def test_a_policy_that_fills_its_budget_is_not_made_to_try_more(monkeypatch):
    rng = np.random.default_rng(0)
    treated = rng.random((50, len(LINKS))) < 0.2
    policy = netbandit.make_policy("thompson-fs", LINKS, horizon=60)
    policy.update(np.where(treated, 1, -1), rng.random(treated.shape) < 0.01 + 0.2 * treated)
    chances = [policy.probabilities(budget=5, cost=cost) for cost in (0, 0.3)]
    monkeypatch.setattr("netbandit.policies.posterior_sampling._LEAST_LEARNING_RATE", 0)
    np.testing.assert_array_equal(policy.probabilities(budget=5), chances[0])
    assert chances[1].sum() < 5  # at this cost places stay empty, so the least rate counts
    assert not np.allclose(policy.probabilities(budget=5, cost=0.3), chances[1])


@pytest.mark.parametrize("with_links", [False, True])
def test_a_rollout_during_an_epidemic_seldom_shows_an_effect(with_links):
    if not (SHARED / "epidemic").is_dir():
        unavailable("the chickenpox data is not in ../shared/epidemic")
    shares = [epidemic_placebo(SHARED / "epidemic", seed, with_links) for seed in range(40)]
    assert np.mean(shares) < 0.1
