"""What the treatments added. benchmarks/programme.py measures it with thompson-fs choosing."""

import networkx
import numpy as np
import pytest

import netbandit
from netbandit import InputError
from netbandit.field.programme_gain import were_present
from tests.honesty_trials import PROGRAMME_WORLDS, linear, plain_gain, programme
from tests.timing_trials import TIMINGS, evaluated, run_programme

LINKS = networkx.to_numpy_array(networkx.watts_strogatz_graph(60, 8, 0.2, seed=1))


def interval(evaluation):
    return np.array([evaluation.gain, evaluation.lower, evaluation.upper])


def history(seed=0, rounds=20, make=linear, **more):
    world = make(LINKS, rng := np.random.default_rng(seed), **more)
    actions, outcomes, held = programme(LINKS, world, rng, rounds, learning=False)
    return actions, outcomes, held, ((actions > 0) @ world.effect).sum()


@pytest.mark.parametrize("by_lag", [(1,), (0, 1), (1, -1), (1, 0.5, 0.25)])
def test_without_noise_the_estimate_is_the_gain_of_those_who_were_there(by_lag):
    actions, _, held, _ = history()
    usual = np.random.default_rng(1).normal(9, 3, 60)
    felt = sum(
        share * np.roll(np.pad(actions > 0, [(0, 3), (0, 0)]), k, 0)
        for k, share in enumerate(by_lag)
    )
    lift = felt[:-3] @ (np.eye(60) + 0.3 * LINKS)
    lift[8:, :10] = lift[:5, 10:15] = np.nan
    found = netbandit.evaluate(LINKS, actions, usual + lift, held, holdout=0.2, carry_over=2)
    np.testing.assert_allclose(interval(found), np.nansum(lift), rtol=1e-5, atol=1e-3)
    assert (found.carry_over, found.absent) == (2, 15)


def test_outcomes_that_are_missing_by_chance_are_nobodys_absence():
    seen = np.random.default_rng(0).random((20, 500)) < 0.5
    assert were_present(seen).mean() > 0.98
    seen[10:] = False
    assert not were_present(seen)[15:].any()


@pytest.mark.parametrize("world", PROGRAMME_WORLDS)
def test_the_interval_holds_the_gain_and_costs_little_for_its_later_round(world):
    rows = []
    for seed in range(30):
        actions, outcomes, held, truth = history(seed, make=PROGRAMME_WORLDS[world])
        _, lower, upper = interval(netbandit.evaluate(LINKS, actions, outcomes, held, holdout=0.2))
        plain = plain_gain(LINKS, actions, outcomes, held, 0.2)[1]
        rows.append([lower < truth < upper, (upper - lower) / 2, plain])
    covered, width, plain = np.mean(rows, axis=0)
    assert covered >= 0.83 and width < 1.5 * plain


@pytest.mark.parametrize("world", ["late", "pulled forward", "lasting", "leavers"])
def test_it_holds_where_effects_come_later_or_people_leave(world):
    programmes = [run_programme(LINKS, TIMINGS[world], seed) for seed in range(12)]
    assert np.mean([evaluated(LINKS, each)[0] for each in programmes]) > 0.8


def test_a_slipped_decimal_is_named_and_moves_little():
    actions, outcomes, held, _, _ = run_programme(LINKS, TIMINGS["clean"], 0)
    usual = netbandit.evaluate(LINKS, actions, outcomes, held, holdout=0.2)
    round, person = np.argwhere(held)[40]
    outcomes[round, person] *= 100
    with pytest.warns(netbandit.InputWarning, match=f"round {round + 1}, unit '{person}'"):
        found = netbandit.evaluate(LINKS, actions, outcomes, held, holdout=0.2)
    np.testing.assert_allclose(interval(found), interval(usual), rtol=0.05)
    kept = netbandit.evaluate(LINKS, actions, outcomes, held, holdout=0.2, keep_outliers=True)
    assert abs(kept.gain - usual.gain) > usual.gain


def test_the_cost_the_direction_and_the_unit_act_as_they_should():
    actions, outcomes, held, _ = history()
    usual = interval(netbandit.evaluate(LINKS, actions, outcomes, held, holdout=0.2))
    found = netbandit.evaluate(
        LINKS, actions > 0, 7 - 1000 * outcomes, held, holdout=0.2, cost=50, lower_is_better=True
    )
    np.testing.assert_allclose(interval(found), 1000 * usual - 50 * np.sum(actions > 0), rtol=1e-5)


def test_a_history_that_cannot_tell_is_refused_with_the_reason():
    actions, outcomes, held, _ = history(rounds=60)
    late_start, unseen = held & (np.arange(61) > 8)[:, None], outcomes.copy()
    unseen[3] = np.nan
    for tables, share, words in [
        ((actions, outcomes, 0 * held), 0.2, "nobody was held back"),
        ((actions, outcomes, held), 0.5, "does not fit a holdout of 0.5"),
        ((actions, outcomes, held), 20, "between 0 and 1"),
        ((actions, outcomes, late_start), 0.2, "run without a holdout"),
        ((actions, outcomes, held | (actions > 0)), 0.2, "both held back and treated"),
        ((actions, unseen, held), 0.2, "round number 4 has treatments but no outcome"),
    ]:
        with pytest.raises(InputError, match=words):
            netbandit.evaluate(LINKS, *tables, holdout=share)


def test_a_single_round_gives_an_interval_too():
    rng, alone = np.random.default_rng(0), np.zeros((400, 400))
    chosen = rng.random(400) < 0.5
    held = chosen & (rng.random(400) < 0.2)
    treated = chosen & ~held
    found = netbandit.evaluate(alone, treated, rng.normal(10 + treated), held, holdout=0.2)
    assert 0 < found.lower < treated.sum() < found.upper
