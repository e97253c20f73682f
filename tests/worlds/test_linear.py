"""The linear world and its variants, against their formulas and against enumeration."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbandit
from netbandit.simulation.api import prepare_simulation
from netbandit.worlds.base import World
from netbandit.worlds.registry import WORLDS
from tests.support import scenario

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


def test_the_simulated_movements_follow_their_formulas():
    def added(movement):
        environment = scenario(world_options={"movement": movement}, noise_scale=1e-9).environment(
            0
        )
        return environment.outcomes(np.zeros((500, 12)), played=12)

    np.testing.assert_allclose(added("trend")[0], 1.3, atol=1e-6)
    np.testing.assert_allclose(added("season")[0], 3, atol=1e-6)
    assert (
        added("shocks")[:, 0].std() == pytest.approx(3, rel=0.1)
        and np.ptp(added("shocks")[0]) < 1e-6
    )


SMALL = {"size": 12, "sparsity": 4, "signal": 0.5, "horizon": 300}


def environment(**point):
    return prepare_simulation("uniform", **SMALL | point).case.scenario.environment(0)


@given(budget=st.none() | st.integers(0, 9), seed=st.integers(0, 99))
def test_the_linear_worlds_best_and_random_totals_are_the_enumerated_ones(budget, seed):
    world = environment(size=7, seed=seed, world="incomes").world
    assert world.best_total(budget) == pytest.approx(World.best_total(world, budget))
    assert world.random_total(budget) == pytest.approx(World.random_total(world, budget), abs=1e-9)


@pytest.mark.parametrize(("name", "share"), [("persistent", 0.9), ("drifting", 1)])
def test_lasting_noise_is_a_share_of_the_last_plus_a_fresh_one(name, share):
    played, nobody = environment(world=name), -np.ones((1, 12))
    pieces = [played.outcomes(np.tile(nobody, (3, 1))) for _ in range(500)]
    noise = np.vstack(pieces) - played.world.bases - played.effects @ nobody[0]
    fresh = noise[1:] - share * noise[:-1]
    assert fresh.std() == pytest.approx(1, abs=0.03) and abs(np.mean(fresh[1:] * fresh[:-1])) < 0.03


@pytest.mark.parametrize("name", sorted({*WORLDS} - {"trend", "typos", "persistent", "drifting"}))
def test_an_action_that_is_kept_up_yields_its_expected_total(name):
    played = environment(world=name, signal=0.3)
    best = np.where(played.theta > 0, 1.0, -1.0)
    totals = [played.outcomes(np.tile(a, (5200, 1))).sum(axis=1)[1:] for a in (best, -best)]
    expected = played.world.expected_total(best) - played.world.expected_total(-best)
    gains = np.subtract(*totals)
    assert abs(gains.mean() - expected) < 4 * gains.std() / 72 < expected


@pytest.mark.parametrize(("name", "own", "others"), [("carry_over", 0.5, 0.5), ("late", 1, 0)])
def test_delayed_effects_arrive_a_round_later(name, own, others):
    world = environment(world=name).world
    world.noise = lambda rounds: np.zeros((rounds, 12))
    effects, actions = world.effects.toarray(), -np.ones((3, 12))
    actions[1, 5] = 1
    before, during, after = (world.outcomes(actions[: t + 1]) for t in range(3))
    at_once = np.where(np.arange(12) == 5, own, others)
    np.testing.assert_allclose(during - before, 2 * at_once * effects[:, 5], atol=1e-12)
    np.testing.assert_allclose(after - before, 2 * (1 - at_once) * effects[:, 5], atol=1e-12)


def test_typos_and_group_shocks_have_their_sizes():
    nobody = -np.ones((4000, 12))
    typed = environment(world="typos", signal=0.01).outcomes(nobody)
    assert np.mean(typed > 3 * np.median(typed, axis=0)) == pytest.approx(0.01, abs=0.002)
    grouped = environment(world="groups")
    same = np.equal.outer(grouped.world.groups, grouped.world.groups)
    np.testing.assert_allclose(np.cov(grouped.outcomes(nobody).T), 9 * same + np.eye(12), atol=1)


@pytest.mark.parametrize(("key", "name"), [("noise", "student_t3"), ("movement", "season")])
def test_the_keys_noise_and_movement_name_worlds(key, name):
    by_key, by_world, plain = (
        netbandit.simulate("nse", runs=2, **SMALL, **each).mean_regret
        for each in ({key: name}, {"world": name}, {})
    )
    assert by_key == by_world != plain
