import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbandit.estimation.bits import unpack
from netbandit.estimation.moments import Moments
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.simulation.draw_moments import draw_condensed, draw_moments
from netbandit.simulation.draw_row_moments import draw_row_moments
from netbandit.simulation.packed_actions import draw_treated, regret_until
from tests.support import scenario, standard_errors_apart

PROBABILITY = np.array([0.5, 1.0, 0.0, 0.2, 0.5, 0.9])


def as_actions(treated, rounds):
    return 2.0 * unpack(treated, rounds).T - 1


@pytest.mark.parametrize(("rounds", "noise_sd"), [(1, 1), (3, 0.3), (6, 1), (70, 2)])
@pytest.mark.parametrize("form", ["dense", "by row", "condensed"])
def test_drawn_moments_have_the_means_and_covariances_of_real_ones(rounds, noise_sd, form):
    by_row = form == "by row"
    rng, effects = np.random.default_rng(0), scenario(size=6, signal=1.0).effects(0)
    treated, layout = draw_treated(PROBABILITY, rounds, rng), RowLayout.of(effects)
    treated[4] = treated[0]  # with the committed columns, A'A is singular in two ways
    actions = as_actions(treated, rounds)

    def real():
        outcomes = actions @ effects.toarray().T + noise_sd * rng.standard_normal(actions.shape)
        return RowMoments.of(layout, actions, outcomes) if by_row else Moments.of(actions, outcomes)

    def drawn():
        if by_row:
            return draw_row_moments(layout, effects.data, treated, rounds, rng, noise_sd)
        if form == "condensed":
            return draw_condensed(effects, treated, rounds, rng, noise_sd).moments()
        return draw_moments(effects, treated, rounds, rng, noise_sd)

    rounding = 1e-9 if form == "condensed" else 0
    np.testing.assert_allclose(drawn().gram, real().gram, rtol=0, atol=rounding)
    np.testing.assert_allclose(drawn().action_sums, real().action_sums, rtol=0, atol=rounding)
    samples = []
    for source in (drawn, real):
        draws = [source() for _ in range(2500)]
        flat = np.array([[*m.cross.flat, *m.outcome_sums, *m.outcome_squares] for m in draws])
        centred = flat - flat.mean(axis=0)
        samples.append(
            np.hstack([flat, np.einsum("ni,nj->nij", centred, centred).reshape(2500, -1)])
        )
    assert standard_errors_apart(*samples).max() < 4.8  # the largest of about 1,200 comparisons


@given(rounds=st.integers(1, 300), seed=st.integers(0, 1000))
def test_regret_from_bits_follows_its_definition(rounds, seed):
    rng = np.random.default_rng(seed)
    treated, theta = draw_treated(PROBABILITY, rounds, rng), rng.standard_normal(6)
    expected = np.cumsum(np.abs(theta).sum() - as_actions(treated, rounds) @ theta)
    actual = regret_until(treated, theta, np.arange(1, rounds + 1))
    np.testing.assert_allclose(actual, expected, atol=1e-9)


def test_people_are_treated_at_their_probabilities():
    shares = unpack(draw_treated(PROBABILITY, 40_000, np.random.default_rng(1)), 40_000).mean(
        axis=1
    )
    assert (
        np.abs(shares - PROBABILITY) <= 4 * np.sqrt(PROBABILITY * (1 - PROBABILITY) / 40_000)
    ).all()
