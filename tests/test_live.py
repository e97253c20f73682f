"""Advice in a world that moves, with costs, budgets and chances; and the two rivals."""

import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr
from sklearn.linear_model import Ridge

import netbandit
from benchmarks.worlds import WORLDS, play
from netbandit.estimation.levelled_fit import LevelledFit
from netbandit.estimation.support_posterior import SupportPosterior
from netbandit.replication.villages.files import file_name
from tests.support import code_blocks, scenario
from tests.test_thompson import experiment, informed

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


@pytest.mark.parametrize("world", ["steady", "shocks", "trend", "season", "one round of 1,000"])
def test_a_village_learns_whatever_moves_everybody(villages, world):
    links = np.loadtxt(villages / file_name(10), delimiter=",")
    regret, random_play, covered = np.mean(
        [play(links, WORLDS[world], k) for k in range(6)], axis=0
    )
    assert regret < 0.38 * random_play and covered > 0.91


@pytest.mark.parametrize("hub_links", [150, 3])
def test_with_missing_outcomes_the_fit_is_the_joint_least_squares_one(hub_links):
    effects, actions, outcomes = experiment(30, size=12)
    rng = np.random.default_rng(1)
    outcomes += rng.normal(0, 3, (30, 1))
    outcomes[rng.random(outcomes.shape) < 0.2] = outcomes[7] = np.nan
    posterior = SupportPosterior(effects, hub_links)
    fit = LevelledFit(posterior)
    fit.add_rounds(actions, outcomes)
    fit.fit(400, afresh=True)
    # One regression on effects, base levels and rounds' levels, under the fitted priors.
    t, i = np.nonzero(~np.isnan(outcomes))
    by_effect = actions[t][:, posterior.columns] * (posterior.rows == i[:, None])
    design = np.hstack([by_effect, np.eye(12)[i], np.eye(30)[t]])
    weighted = design.T / posterior.noise[i]
    prior = [*posterior.site_precision, *[0] * 12, *[1 / fit.levels.variance] * 30]
    target = weighted @ outcomes[t, i] + np.pad(posterior.site_shift, (0, 42))
    joint = np.linalg.solve(weighted @ design + np.diag(prior), target)
    np.testing.assert_allclose(posterior.effects, joint[: effects.nnz], atol=0.01)
    np.testing.assert_allclose(np.diff(fit.rounds.levels[8:, 0]), np.diff(joint[-22:]), atol=0.02)


@pytest.mark.parametrize("name", ["thompson", "thompson-fs"])
@pytest.mark.parametrize("shock", [0, 1])
def test_a_common_effect_does_not_vanish_into_the_levels(name, shock):
    """Everybody has four neighbours and most are treated alike, so only rounds differ."""
    rng, ring = (
        np.random.default_rng(0),
        networkx.to_numpy_array(networkx.circulant_graph(40, [1, 2])),
    )
    actions = np.where(rng.random((120, 40)) < rng.choice([0.02, 0.98], (120, 1)), 1.0, -1.0)
    outcomes = 0.3 * actions @ (ring + np.eye(40)) + rng.normal(size=(120, 40))
    policy = informed(name, ring, actions, outcomes + shock * rng.normal(size=(120, 1)))
    assert policy.estimates().effect.mean() == pytest.approx(2 * 0.3 * 5, rel=0.15)


@pytest.mark.parametrize("name", ["thompson", "thompson-fs"])
def test_the_size_of_the_movement_does_not_matter(name):
    effects, actions, outcomes = experiment(80)
    movement = np.random.default_rng(0).normal(size=(80, 1))
    large, huge = (informed(name, effects, actions, outcomes + k * movement) for k in (30, 1e6))
    spread = large.estimates().upper - large.estimates().effect
    assert (np.abs(huge.estimates().effect - large.estimates().effect) < 0.2 * spread).all()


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


def test_a_cost_is_weighed_against_the_whole_effect():
    effects, actions, outcomes = experiment(20_000)
    gains = 2 * effects.sum(axis=0)
    cost = np.sort(gains)[[-3, -4]].mean()
    policy = informed("thompson-fs", effects, actions, outcomes)
    np.testing.assert_array_equal(policy.propose(cost=cost) > 0, gains > cost)
    np.testing.assert_array_equal(policy.propose(budget=9, cost=cost) > 0, gains > cost)
    np.testing.assert_array_equal(policy.propose(budget=1, cost=cost) > 0, gains == gains.max())
    fixed = informed("thompson-fs", effects, actions, outcomes, cost=cost)
    np.testing.assert_array_equal(fixed.propose() > 0, gains > cost)


@pytest.mark.parametrize("rounds", [0, 12])
@pytest.mark.parametrize(("budget", "cost"), [(None, 0), (4, 0), (3, 0.4), (0, 0), (30, -0.2)])
def test_probabilities_are_the_frequencies(rounds, budget, cost):
    policy = informed("thompson-fs", *experiment(rounds))
    chances = policy.probabilities(budget, cost)
    frequency = np.mean([policy.propose(budget, cost) > 0 for _ in range(3000)], axis=0)
    assert (np.abs(frequency - chances) <= 4 * np.sqrt(chances * (1 - chances) / 3000) + 2e-3).all()


def test_only_a_short_history_gets_a_warning(recwarn):
    informed("thompson-fs", *experiment(60)).estimates()
    assert not recwarn
    with pytest.warns(netbandit.InputWarning, match="too short"):
        informed("thompson-fs", *experiment(10)).estimates()


def test_plain_thompson_treats_by_the_textbook_posterior():
    effects, actions, outcomes = experiment(9)
    mean, variance = np.zeros((2, 20))
    for row in range(20):
        columns = effects[[row]].indices
        covariance = np.linalg.inv(
            actions[:, columns].T @ actions[:, columns] + np.eye(len(columns))
        )
        mean[columns] += covariance @ actions[:, columns].T @ outcomes[:, row]
        variance[columns] += covariance.diagonal()
    policy = informed("thompson-plain", effects, actions, outcomes)
    np.testing.assert_allclose(policy.batch.treat_probability, ndtr(mean / np.sqrt(variance)))


def test_etc_ridge_commits_to_the_signs_of_scikit_learns_fit():
    effects, actions, outcomes = experiment(100)
    theta = np.zeros(20)
    for row in range(20):
        columns = effects[[row]].indices
        theta[columns] += Ridge(1.0).fit(actions[:, columns], outcomes[:, row]).coef_
    assert informed("etc-ridge", effects, actions[:99], outcomes[:99], horizon=1000).theta is None
    policy = informed("etc-ridge", effects, actions, outcomes, horizon=1000)
    np.testing.assert_allclose(policy.theta, theta)
    np.testing.assert_array_equal(policy.propose(), np.sign(theta))


def test_the_how_to_goes_from_a_spreadsheet_to_advice_that_pays(villages, tmp_path, monkeypatch):
    page, names = "docs/live-experiment.md", {}
    shutil.copyfile(villages / file_name(10), tmp_path / "village.csv")
    monkeypatch.chdir(tmp_path)
    exec(code_blocks(page, "python")[0], names)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for commands in code_blocks(page, "sh"):
        printed = subprocess.check_output(["sh", "-ec", commands], env=os.environ | {"PATH": path})
    advice = pd.read_csv(io.BytesIO(printed))
    net_gain = 2 * names["effects"].sum(axis=0) - 0.5
    assert advice.treat.sum() <= 15 and advice.probability.sum() < 15.1
    assert net_gain.mean() < 0 < net_gain @ advice.probability  # chance would lose
    assert list(advice.columns[-2:]) == ["upper", "probability"]
