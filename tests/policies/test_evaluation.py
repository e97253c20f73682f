"""What a programme gained. benchmarks/programme.py measures it with thompson-fs choosing."""

from itertools import product

import networkx
import numpy as np
import pytest

import netbandit
from netbandit import InputError
from netbandit.estimation.programme_gain import gain_and_error
from tests.honesty_trials import PROGRAMME_WORLDS, linear, plain_gain, programme

LINKS = networkx.to_numpy_array(networkx.watts_strogatz_graph(60, 8, 0.2, seed=1))
SUPPORT = netbandit.as_network(LINKS).support


def history(seed=0, rounds=20, make=linear, **more):
    world = make(LINKS, rng := np.random.default_rng(seed), **more)
    actions, outcomes, held = programme(LINKS, world, rng, rounds, learning=False)
    return actions, outcomes, held, ((actions > 0) @ world.effect).sum()


def test_over_every_way_of_holding_back_the_estimate_is_the_gain_exactly():
    (actions, outcomes, held, _), rng = history(rounds=3), np.random.default_rng(1)
    effects, usual, error = SUPPORT * rng.normal(size=(60, 60)), rng.normal(9, 3, 60), 0.0
    earlier = gain_and_error(SUPPORT, actions > 0, outcomes, held, 0.3)[0]
    for coins in product([False, True], repeat=4):
        back = np.isin(np.arange(60), np.flatnonzero(coins))
        treated = (np.arange(60) < 4) & ~back
        tables = zip(
            (actions > 0, outcomes, held), (treated, usual + effects @ treated, back), strict=True
        )
        gain = gain_and_error(SUPPORT, *(np.vstack(each) for each in tables), 0.3)[0] - earlier
        error += 0.3 ** sum(coins) * 0.7 ** (4 - sum(coins)) * (gain - (effects @ treated).sum())
    assert error == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("world", PROGRAMME_WORLDS)
def test_the_interval_holds_the_gain_and_is_no_wider_than_the_plain_one(world):
    rows = []
    for seed in range(100):
        actions, outcomes, held, truth = history(seed, make=PROGRAMME_WORLDS[world])
        gain, error = gain_and_error(SUPPORT, actions > 0, outcomes, held, 0.2)
        plain = plain_gain(LINKS, actions, outcomes, held, 0.2)[1]
        rows.append([abs(gain - truth) < 1.96 * error, 1.96 * error, plain])
    covered, width, plain = np.mean(rows, axis=0)
    assert 0.89 <= covered < 1 and width < plain


def test_the_cost_the_direction_and_the_unit_act_as_they_should():
    actions, outcomes, held, _ = history()
    usual = np.array(netbandit.evaluate(LINKS, actions, outcomes, held, holdout=0.2))
    found = netbandit.evaluate(
        LINKS, actions > 0, 7 - 1000 * outcomes, held, holdout=0.2, cost=50, lower_is_better=True
    )
    np.testing.assert_allclose(found, 1000 * usual - 50 * np.sum(actions > 0))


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
        (history(rounds=60, late=0.5, positive=True)[:3], 0.2, "with carry-over"),
    ]:
        with pytest.raises(InputError, match=words):
            netbandit.evaluate(LINKS, *tables, holdout=share)
