import networkx
import numpy as np
import pytest

from netbandit.posterior import fitting
from netbandit.posterior.model import Model
from netbandit.posterior.panel import Panel
from tests.live_trials import MOVING_WORLDS, play_moving
from tests.support import experiment, informed

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


@pytest.mark.parametrize("world", ["steady", "shocks", "trend", "season", "one round of 1,000"])
def test_a_village_learns_whatever_moves_everybody(links, world):
    regret, random_play, covered = np.mean(
        [play_moving(links, MOVING_WORLDS[world], k) for k in range(6)], axis=0
    )
    assert regret < 0.38 * random_play and covered > 0.91


@pytest.mark.parametrize("hub_links", [150, 3])
def test_with_missing_outcomes_the_fit_is_the_joint_least_squares_one(hub_links, monkeypatch):
    effects, actions, outcomes = experiment(30, size=12)
    rng = np.random.default_rng(1)
    outcomes += rng.normal(0, 3, (30, 1))
    outcomes[rng.random(outcomes.shape) < 0.2] = outcomes[7] = np.nan
    monkeypatch.setattr(fitting, "HUB_LINKS", hub_links)
    monkeypatch.setattr(fitting, "_SWEEPS_AFTER_SCREENING", 300)  # so that it converges
    panel = Panel(effects, actions.astype(np.int8), outcomes, np.arange(30))
    fit = fitting.fit(
        panel, Model(outliers="ignore", has_loadings=False, has_autocorrelation=False)
    )
    assert bool(fit.regression.hubs) == (hub_links == 3)
    posterior, layout = fit.posterior, fit.sample.layout
    # One regression on effects, base levels and rounds' levels, under the fitted priors.
    t, i = np.nonzero(~np.isnan(outcomes))
    by_effect = actions[t][:, layout.columns] * (layout.rows == i[:, None])
    design = np.hstack([by_effect, np.eye(12)[i], np.eye(30)[t]])
    weighted = design.T / posterior.noise.variances[i]
    prior = [*posterior.sites.precision, *[0] * 12, *[1 / fit.round_effects.variances.total] * 30]
    target = weighted @ outcomes[t, i] + np.pad(posterior.sites.shift, (0, 42))
    joint = np.linalg.solve(weighted @ design + np.diag(prior), target)
    np.testing.assert_allclose(posterior.effects, joint[: effects.nnz], atol=0.01)
    np.testing.assert_allclose(
        np.diff(fit.round_effects.values[8:, 0]), np.diff(joint[-22:]), atol=0.02
    )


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
