"""Holds each fast path to its plain twin."""

import numpy as np
import pytest

from netbandit.simulation.case import play, start
from netbandit.simulation.curve import grid_rounds
from netbandit.simulation.play import play_rounds
from tests import twins
from tests.support import case, scenario, standard_errors_apart, world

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


def live_curve(played, run):
    return play_rounds(*start(played, run), played.scenario.horizon)


@pytest.mark.parametrize(("name", "options"), [*BATCHED, ("nse", {"threshold": "theory"})])
def test_policy_repeats_its_twin_on_shared_draws(name, options):
    point = scenario(signal=40 if "threshold" in options else 0.6)
    for run in range(4):
        expected = twins.BY_NAME[name](world(point, run), point.horizon, **options)
        actual = live_curve(case(name, point, **options), run)
        np.testing.assert_allclose(actual, expected[grid_rounds(point.horizon) - 1], atol=1e-6)
        random_play = point.horizon * point.environment(run).best_reward
        assert abs(actual[-1] / random_play - 1) > 0.01  # so that commitments were compared


@pytest.mark.parametrize(("name", "options"), BATCHED)
def test_drawn_moments_give_the_twins_regret_in_distribution(name, options):
    point, quarters = scenario(size=8, horizon=400, signal=0.4), np.arange(1, 5)
    fast = [play(case(name, point, **options), run).curve[50 * quarters - 1] for run in range(250)]
    plain = [
        twins.BY_NAME[name](world(point, run), 400, **options)[100 * quarters - 1]
        for run in range(250)
    ]
    differences = np.subtract(fast, plain)
    assert standard_errors_apart(differences, 0 * differences).max() < 3.5


def test_condensed_rounds_give_the_twins_regret_in_distribution(monkeypatch):
    monkeypatch.setattr("netbandit.policies.nse_fs.CONDENSED_FROM", 0)
    point, options = scenario(size=40, horizon=400, signal=0.6), {"rule": "ridge"}
    differences = np.array(
        [
            play(case("nse-fs", point, **options), run).regret
            - twins.BY_NAME["nse-fs"](world(point, run), 400, **options)[-1]
            for run in range(150)
        ]
    )
    assert standard_errors_apart(differences, 0 * differences) < 3.5


@pytest.mark.parametrize(
    ("name", "noise_scale"), [("thompson", 1), ("thompson-fs", 2), ("nse", 2), ("netc", 0.3)]
)
def test_a_policy_learns_as_much_from_drawn_moments_as_from_outcomes(
    name, noise_scale, monkeypatch
):
    point = scenario(size=8, horizon=300, signal=0.4, noise_scale=noise_scale)
    drawn = np.array([play(case(name, point), run).regret for run in range(80)])
    monkeypatch.setattr("netbandit.simulation.play._draw_sums", None)
    monkeypatch.setattr("netbandit.simulation.case.Case.sums_are_enough", False)
    differences = drawn - [play(case(name, point), run).regret for run in range(80)]
    assert standard_errors_apart(differences, 0 * differences) < 3.5


@pytest.mark.parametrize("noise", ["sqrt_d", "d"])
@pytest.mark.parametrize(
    "options", [{}, {"radius": "abbasi-yadkori", "ridge": 4.0}, {"radius_scale": 0.5}]
)
def test_compiled_linucb_repeats_its_twin(noise, options, monkeypatch):
    monkeypatch.setattr("netbandit.simulation.linucb_loop.PIECE_ROUNDS", 300)
    point, noise_sd = scenario(summed_noise=noise), 12 if noise == "d" else np.sqrt(12)
    expected = twins.linucb(world(point, 0), point.horizon, noise_sd, **options)
    actual = play(case("linucb", point, **options), 0).curve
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
    np.testing.assert_allclose(live_curve(case("linucb", point), 0), expected, atol=1e-6)


def test_netc_under_quieter_noise_repeats_its_twin(monkeypatch):
    monkeypatch.setattr("netbandit.simulation.case.Case.sums_are_enough", False)  # same draws
    point = scenario(noise_scale=0.1)
    quiet = twins.netc(world(point, 0), point.horizon, 20)[grid_rounds(point.horizon) - 1]
    policy = case("netc", point, exploration_rounds=20)
    np.testing.assert_allclose(play(policy, 0).curve, quiet, atol=1e-6)
    assert quiet[-1] < twins.netc(world(scenario(), 0), point.horizon, 20)[-1]
