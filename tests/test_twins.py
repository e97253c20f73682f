"""Holds each fast path to its plain twin."""

import numpy as np
import pytest

from netbandit.basics.loading import load
from netbandit.estimation.ridge import ridge_column_sums, ridge_from_few_rows
from netbandit.simulation.curve import grid_rounds
from netbandit.simulation.draw_moments import draw_condensed
from netbandit.simulation.packed_actions import draw_treated
from netbandit.simulation.play import play_rounds
from netbandit.simulation.run import run_once
from netbandit.simulation.scenario import POLICY
from tests import twins
from tests.support import scenario, spec, standard_errors_apart, world

ORIGINAL_NSE = {"entry_cutoff": 1, "smallest_batch": 64, "recut_committed": True}
BATCHED = [
    ("netc", {"exploration_rounds": 60}),
    ("netc", {"exploration_rounds": 10, "actions": "interval"}),
    ("nse", {}),
    ("nse", ORIGINAL_NSE),
    ("nse-fs", {"threshold_constant": 0.4}),
    ("nse-fs", {"threshold_constant": 0.6, "smallest_batch": 1}),
    ("nse-fs", {"threshold_constant": 0.3, "smallest_batch": 1, "first_regression_batch": 6}),
    ("nse-fs", {"rule": "ridge"}),
]


def live_curve(policy, point, run):
    kind, environment = load(policy.address), point.environment(run)
    knowledge = environment.knowledge(point.horizon, kind.knows)
    player = kind(knowledge, kind.Options(**policy.options), point.stream(run, POLICY))
    return play_rounds(player, environment, point.horizon)


@pytest.mark.parametrize(("name", "options"), [*BATCHED, ("nse", {"threshold": "theory"})])
def test_policy_repeats_its_twin_on_shared_draws(name, options):
    point = scenario(signal=40 if "threshold" in options else 0.6)
    for run in range(4):
        expected = twins.BY_NAME[name](world(point, run), point.horizon, **options)
        actual = live_curve(spec(name, **options), point, run)
        np.testing.assert_allclose(actual, expected[grid_rounds(point.horizon) - 1], atol=1e-6)
        random_play = point.horizon * point.environment(run).best_reward
        assert abs(actual[-1] / random_play - 1) > 0.01  # so that commitments were compared


@pytest.mark.parametrize(("name", "options"), BATCHED)
def test_drawn_moments_give_the_twins_regret_in_distribution(name, options):
    point, quarters = scenario(size=8, horizon=400, signal=0.4), np.arange(1, 5)
    fast = [
        run_once(spec(name, **options), point, run).curve[50 * quarters - 1] for run in range(250)
    ]
    plain = [
        twins.BY_NAME[name](world(point, run), 400, **options)[100 * quarters - 1]
        for run in range(250)
    ]
    differences = np.subtract(fast, plain)
    assert standard_errors_apart(differences, 0 * differences).max() < 3.5


@pytest.mark.parametrize(("rounds", "undecided"), [(9, 30), (200, 4), (64, 0)])
def test_the_ridge_fit_from_few_rows_is_that_from_their_moments(rounds, undecided):
    rng, effects = np.random.default_rng(rounds), scenario(size=30).effects(0)
    chances = np.where(np.arange(30) < undecided, 0.5, np.arange(30) % 2)
    history = draw_condensed(effects, draw_treated(np.full(30, 0.5), 12, rng), 12, rng)
    history += draw_condensed(effects, draw_treated(chances, rounds, rng), rounds, rng)
    assert len(history.ones) <= 12 + min(rounds, undecided + 1)
    expected = ridge_column_sums(history.moments(), 1.0)
    np.testing.assert_allclose(ridge_from_few_rows(history, 1.0), expected, atol=1e-8)


def test_condensed_rounds_give_the_twins_regret_in_distribution(monkeypatch):
    monkeypatch.setattr("netbandit.policies.nse_fs.CONDENSED_FROM", 0)
    point, options = scenario(size=40, horizon=400, signal=0.6), {"rule": "ridge"}
    differences = np.array([
        run_once(spec("nse-fs", **options), point, run).regret
        - twins.BY_NAME["nse-fs"](world(point, run), 400, **options)[-1]
        for run in range(150)
    ])  # fmt: skip
    assert standard_errors_apart(differences, 0 * differences) < 3.5


@pytest.mark.parametrize("name", ["thompson", "thompson-fs"])
def test_thompson_learns_as_much_from_drawn_moments_as_from_outcomes(name, monkeypatch):
    point = scenario(size=8, horizon=300, signal=0.4)
    drawn = np.array([run_once(spec(name), point, run).regret for run in range(80)])
    monkeypatch.setattr("netbandit.simulation.play._moments", None)
    environment = type(point).environment

    def with_outcomes(self, run, matrix=None):
        plain = environment(self, run, matrix)
        plain.is_plain = False  # forces the path that forms outcomes
        return plain

    monkeypatch.setattr(type(point), "environment", with_outcomes)
    differences = drawn - [run_once(spec(name), point, run).regret for run in range(80)]
    assert standard_errors_apart(differences, 0 * differences) < 3.5


@pytest.mark.parametrize("noise", ["sqrt_d", "d"])
@pytest.mark.parametrize(
    "options", [{}, {"radius": "abbasi-yadkori", "ridge": 4.0}, {"radius_scale": 0.5}]
)
def test_compiled_linucb_repeats_its_twin(noise, options, monkeypatch):
    monkeypatch.setattr("netbandit.simulation.linucb_loop.PIECE_ROUNDS", 300)
    point, noise_sd = scenario(summed_noise=noise), 12 if noise == "d" else np.sqrt(12)
    expected = twins.linucb(world(point, 0), point.horizon, noise_sd, **options)
    actual = run_once(spec("linucb", **options), point, 0).curve
    np.testing.assert_allclose(actual, expected[grid_rounds(point.horizon) - 1], atol=1e-6)


def test_live_linucb_repeats_its_twin():
    point = scenario()
    plain = world(point, 0)
    noise = plain.noise_rng

    class SummedNoise:
        def standard_normal(self):
            return noise.standard_normal(point.size).sum()

    plain.noise_rng = SummedNoise()
    expected = twins.linucb(plain, point.horizon, noise_sd=1)[grid_rounds(point.horizon) - 1]
    np.testing.assert_allclose(live_curve(spec("linucb"), point, 0), expected, atol=1e-6)


def test_netc_under_quieter_noise_repeats_its_twin():
    point = scenario(noise_scale=0.1)
    quiet = twins.netc(world(point, 0), point.horizon, 20)[grid_rounds(point.horizon) - 1]
    policy = spec("netc", exploration_rounds=20)
    np.testing.assert_allclose(run_once(policy, point, 0).curve, quiet, atol=1e-6)
    assert quiet[-1] < twins.netc(world(scenario(), 0), point.horizon, 20)[-1]
