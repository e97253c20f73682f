import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbandit.networks.hard_instances import circulant_support, hard_effects
from netbandit.replication import bounds


@given(size=st.integers(1, 40), share=st.floats(0, 1), horizon=st.integers(1, 10**5))
def test_hard_instances_are_bounded_and_cost_random_play_eight_bounds(size, share, horizon):
    sparsity = max(1, round(share * size))
    support = circulant_support(size, sparsity)
    rows, columns = np.indices((size, size))
    np.testing.assert_array_equal(support.toarray(), (columns - rows) % size < sparsity)
    lower = {"summed": bounds.summed_lower_bound, "individual": bounds.individual_lower_bound}
    for feedback, bound in lower.items():
        effects = hard_effects(support, horizon, feedback, np.random.default_rng(0)).toarray()
        assert np.abs(effects).sum(axis=1).max() <= 1 + 1e-12
        random_play = horizon * np.abs(effects.sum(axis=0)).sum()
        assert random_play == pytest.approx(8 * bound(support, horizon, sparsity))


def test_bounds_on_a_regular_support_are_the_corollaries():
    d, s, horizon = 50, 4, 1024
    values = [
        (bounds.summed_lower_bound, d**1.5 * 32 / 16),
        (bounds.individual_lower_bound, d * 64 / 16),
        (bounds.worst_support_lower_bound, d * 64 / 16),
        (bounds.nse_fs_upper_bound, math.log(16 * d**3 * horizon * s * 10) * 32 * d * 2),
        (bounds.nse_upper_bound, math.sqrt(horizon * math.log(4 * d**2 * horizon * 10)) * d * s),
        (bounds.netc_upper_bound, d * 256 * math.sqrt(2 * math.log(2 * d**2 * horizon))),
    ]
    for bound, expected in values:
        assert bound(circulant_support(d, s), horizon, s) == pytest.approx(expected)
