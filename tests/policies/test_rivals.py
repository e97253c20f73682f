import numpy as np
import pytest
from scipy.special import ndtr
from sklearn.linear_model import Ridge

from tests.support import experiment, informed

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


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
