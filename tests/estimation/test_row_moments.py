import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from netbandit.estimation.row_moments import RowLayout, RowMoments
from tests.support import scenario


@given(rounds=st.integers(1, 140), seed=st.integers(0, 1000))
def test_a_missing_outcome_leaves_only_its_own_row(rounds, seed):
    rng, support = np.random.default_rng(seed), scenario(size=6).effects(seed)
    layout, actions = RowLayout.of(support), rng.choice([-1.0, 1.0], (rounds, 6))
    outcomes = np.where(rng.random((rounds, 6)) < 0.3, np.nan, rng.standard_normal((rounds, 6)))
    moments = RowMoments.of(layout, actions, outcomes)
    for row in range(6):
        seen, entries = ~np.isnan(outcomes[:, row]), slice(*layout.starts[row : row + 2])
        design = actions[seen][:, layout.columns[entries]]
        block = moments.gram[slice(*layout.block_starts[row : row + 2])]
        assert moments.counts[row] == seen.sum()
        np.testing.assert_allclose(block, (design.T @ design).ravel())
        np.testing.assert_allclose(moments.cross[entries], outcomes[seen, row] @ design, atol=1e-9)
