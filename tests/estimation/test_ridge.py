import numpy as np
import pytest

from netbandit.estimation.ridge import ridge_column_sums, ridge_from_few_rows
from netbandit.simulation.draw_moments import draw_condensed
from netbandit.simulation.packed_actions import draw_treated
from tests.support import scenario


@pytest.mark.parametrize(("rounds", "undecided"), [(9, 30), (200, 4), (64, 0)])
def test_the_ridge_fit_from_few_rows_is_that_from_their_moments(rounds, undecided):
    rng, effects = np.random.default_rng(rounds), scenario(size=30).effects(0)
    chances = np.where(np.arange(30) < undecided, 0.5, np.arange(30) % 2)
    history = draw_condensed(effects, draw_treated(np.full(30, 0.5), 12, rng), 12, rng, 1.0)
    history += draw_condensed(effects, draw_treated(chances, rounds, rng), rounds, rng, 1.0)
    assert len(history.ones) <= 12 + min(rounds, undecided + 1)
    expected = ridge_column_sums(history.moments(), 1.0)
    np.testing.assert_allclose(ridge_from_few_rows(history, 1.0), expected, atol=1e-8)
