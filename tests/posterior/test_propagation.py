from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.stats import multivariate_normal

from netbandit.posterior.dense_regression import DenseRegression
from netbandit.posterior.propagation import Allowances, Posterior, propagate
from netbandit.posterior.support_regression import SupportRegression
from tests.support import experiment, informed

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


def exact_row_posterior(design, outcome, noise, priors):
    """Mean and variance of each effect, by summing over which of them are zero."""
    design, outcome = design - design.mean(axis=0), outcome - outcome.mean()
    shares = np.array([1 / (1 + np.exp(-prior.log_odds)) for prior in priors])
    weights, means, squares = [], [], []
    for present in map(np.array, product([False, True], repeat=len(priors))):
        centre = present * [prior.centre for prior in priors]
        spread = np.diag(present * [prior.variance for prior in priors])
        covariance = design @ spread @ design.T + noise * np.eye(len(outcome))
        likelihood = multivariate_normal(design @ centre, covariance).pdf(outcome)
        weights.append(likelihood * np.where(present, shares, 1 - shares).prod())
        gain = spread @ design.T @ np.linalg.inv(covariance)
        means.append(centre + gain @ (outcome - design @ centre))
        squares.append(np.diag(spread - gain @ design @ spread) + means[-1] ** 2)
    mean = np.average(means, axis=0, weights=weights)
    return mean, np.average(squares, axis=0, weights=weights) - mean**2


@pytest.mark.parametrize("seed", range(3))
def test_posterior_is_close_to_the_exact_one(seed):
    effects, actions, outcomes = experiment(40, seed=seed)
    policy = informed("thompson-fs", effects, actions, outcomes, round_levels=False)
    policy.estimates()
    posterior, (mean, variance) = policy.posterior, np.zeros((2, 20))
    for row in range(20):
        columns = effects[[row]].indices
        priors = [posterior.priors[int(column != row)] for column in columns]
        exact = exact_row_posterior(
            actions[:, columns], outcomes[:, row], posterior.noise.variances[row], priors
        )
        mean[columns] += exact[0]
        variance[columns] += exact[1]
    assert (np.abs(posterior.theta.mean - mean) < 0.25 * np.sqrt(variance)).all()
    np.testing.assert_allclose(posterior.theta.sd, np.sqrt(variance), rtol=0.15)


def posterior_of(regression, actions, outcomes, sweeps):
    regression = regression.with_rounds(actions, outcomes)
    return propagate(Posterior.unfitted(20), regression, Allowances.none(20), sweeps)


@pytest.mark.parametrize("lags", [0, 2])
@pytest.mark.parametrize("rounds", [3, 60])
def test_hubs_get_the_same_posterior_as_ordinary_rows(rounds, lags):
    effects, actions, outcomes = experiment(rounds)
    actions = np.hstack([np.roll(actions, lag, axis=0) for lag in range(lags + 1)])
    outcomes[1, ::3] = outcomes[:, 4] = np.nan
    regressions = [SupportRegression.empty(effects, lags, k * (lags + 1)) for k in (20, 3)]
    assert 0 < len(regressions[1].hubs) < 20
    plain, with_hubs = (posterior_of(each, actions, outcomes, 10).theta for each in regressions)
    np.testing.assert_allclose(with_hubs.mean, plain.mean, atol=1e-7)
    np.testing.assert_allclose(with_hubs.sd, plain.sd, rtol=1e-6)


def test_shared_precisions_are_close_to_a_regression_for_each_row():
    _, actions, outcomes = experiment(400)
    regressions = DenseRegression.empty(20), SupportRegression.empty(csr_array(np.ones((20, 20))))
    dense, by_row = (posterior_of(each, actions, outcomes, 40) for each in regressions)
    assert (np.abs(dense.theta.mean - by_row.theta.mean) < 0.5 * by_row.theta.sd).all()
    assert dense.noise.variances[0] == pytest.approx(1, abs=0.06)
