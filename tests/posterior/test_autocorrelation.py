"""Noise that lasts, outcomes that are rare, and that no interval is sure of what is not there."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import null_space
from scipy.stats import multivariate_normal

import netbandit
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.posterior.autocorrelation import _EFFECT_VARIANCES, _log_likelihoods
from netbandit.posterior.fitting import fit
from netbandit.posterior.model import Model
from tests.honesty_trials import placebo, play_world, rollout
from tests.support import SHARED, experiment, informed, unavailable

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")


def lasting(rng, shape, share):
    noise = rng.standard_normal(shape)
    for t in range(1, len(noise)):
        noise[t] += share * noise[t - 1]
    return noise


def test_the_likelihood_is_that_of_the_contrasts_under_the_full_covariance():
    rng, rounds, shares = (
        np.random.default_rng(0),
        np.array([0, 1, 2, 5, 6, 8, 9, 10]),
        [0, 0.5, 0.9],
    )
    table = np.c_[np.ones(8), rng.normal(size=(8, 2)), rng.choice([-1, 1], (8, 3))]
    contrasts, expected = null_space(table[:, :2].T), []
    for share in shares:
        noise = share ** np.abs(rounds - rounds[:, None]) / (1 - share**2)
        whole = noise + _EFFECT_VARIANCES[7] * table[:, 3:] @ table[:, 3:].T
        covariance, seen = contrasts.T @ whole @ contrasts, contrasts.T @ table[:, 2]
        size = seen @ np.linalg.solve(covariance, seen) / len(seen)
        expected.append(multivariate_normal(cov=size * covariance).logpdf(seen))
    found = _log_likelihoods(rounds, table, np.array(shares))[7]
    np.testing.assert_allclose(np.diff(found), np.diff(expected))


def test_moments_of_any_actions_are_their_plain_products():
    effects, actions, outcomes = experiment(30, size=6)
    actions, outcomes[3, 2] = (actions - 0.5 * np.roll(actions, 1, axis=0)), np.nan
    layout = RowLayout.of(effects)
    moments, seen = RowMoments.of(layout, actions, outcomes), np.arange(30) != 3
    design, at = actions[seen][:, effects[[2]].indices], slice(*layout.starts[2:4])
    np.testing.assert_allclose(moments.cross[at], design.T @ outcomes[seen, 2])
    np.testing.assert_allclose(
        moments.gram[slice(*layout.block_starts[2:4])], (design.T @ design).ravel()
    )


@pytest.mark.parametrize("share", [0, 0.5, 0.9])
def test_the_share_that_lasts_is_found_beside_a_trend_and_typos(share):
    (effects, actions, _), rng = experiment(25, size=60), np.random.default_rng(1)
    outcomes = (
        10 + actions @ effects.T + lasting(rng, actions.shape, share) + np.arange(25)[:, None]
    )
    outcomes[12, 5] *= 10
    policy = informed("thompson-fs", effects, actions, outcomes)
    assert fit(policy.history.panel, Model()).autocorrelation == pytest.approx(share, abs=0.13)
    assert [each[:3] for each in policy.weighed_down()] == [(12, 5, outcomes[12, 5])]


@pytest.mark.parametrize("panel", ["log_gdp", "cigarette_sales"])
def test_a_placebo_on_a_real_panel_finds_next_to_nothing(panel):
    if not (file := SHARED / "panels" / f"{panel}.csv").exists():
        unavailable("the panels are not in ../shared/panels")
    outcomes = pd.read_csv(file, index_col=0).to_numpy()
    assert np.mean([placebo(outcomes, seed) for seed in range(4)]) < 0.1


@pytest.mark.parametrize("effect", [0, 3, 30])
def test_a_rollout_on_drifting_outcomes_finds_the_effect_that_is_there(effect):
    rng = np.random.default_rng(2)
    actions, truth = rollout(40, 80, rng), effect * rng.uniform(0.5, 1.5, 80)
    outcomes = lasting(rng, actions.shape, 1) + truth * (actions > 0)
    found, lower, upper = informed("thompson-fs", np.eye(80), actions, outcomes).estimates()
    assert np.mean((lower <= truth) & (truth <= upper)) > 0.88
    assert found.mean() == pytest.approx(truth.mean(), abs=0.5)


@pytest.mark.parametrize(
    ("world", "more"),
    [
        ("persistent", {}),
        ("drifting", {"missing": 0.1}),
        ("take-up", {}),
        ("take-up", {"at_random": True}),
    ],
)
def test_intervals_hold_where_outcomes_persist_or_are_rare(links, world, more):
    runs = pd.DataFrame(play_world(links, world, seed, **more) for seed in range(2))
    assert runs.coverage.mean() > 0.88
    assert more.get("at_random") or runs.regret.sum() < 0.75 * runs.random.sum()


def test_windfalls_count_as_an_effect_and_are_not_taken_for_typos(links):
    found = play_world(links, "windfalls", 0, at_random=True)
    assert found["positive"] > 0.9 and found["coverage"] > 0.9


def test_one_units_windfalls_count_only_if_outliers_are_kept():
    actions = np.resize([1.0, -1.0], (100, 1))
    outcomes = np.random.default_rng(0).normal(0, 0.1, (100, 1)) - 0.3 * (actions > 0)
    outcomes[[10, 40, 70]] += 20
    for keep in (False, True):
        policy = netbandit.make_policy("thompson-fs", np.eye(1), keep_outliers=keep)
        policy.update(actions, outcomes)
        assert (policy.estimates().effect[0] > 0) == keep
        assert len(policy.weighed_down()) == (0 if keep else 3)


def test_lasting_noise_that_cannot_be_allowed_for_is_named():
    (effects, actions, _), rng = experiment(60, size=40), np.random.default_rng(1)
    outcomes = lasting(rng, actions.shape, 0.95)
    outcomes[::2, ::2] = outcomes[1::2, 1::2] = np.nan
    with pytest.warns(netbandit.InputWarning) as caught:
        informed("thompson-fs", effects, actions, outcomes).estimates()
    assert any("two rounds running" in str(each.message) for each in caught)
