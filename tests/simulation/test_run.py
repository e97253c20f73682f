import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbandit
from netbandit.policies.registry import POLICIES
from netbandit.simulation.case import play
from tests.support import case, scenario


def test_uniform_play_costs_the_yardstick():
    result = netbandit.simulate("uniform", runs=20)
    assert result.mean_regret == pytest.approx(result.mean_uniform_regret, rel=1e-3)


@pytest.mark.parametrize("name", POLICIES)
@given(size=st.integers(1, 9), horizon=st.integers(1, 300), run=st.integers(0, 5))
def test_any_small_run_gives_a_repeatable_rising_curve(name, size, horizon, run):
    point = scenario(size=size, horizon=horizon, sparsity=size / 2)
    result = play(case(name, point), run)
    assert len(result.curve) == min(horizon, 200)
    assert (np.diff(result.curve, prepend=0) >= -1e-9).all()
    assert result.regret <= 2 * result.uniform_regret + 1e-9
    np.testing.assert_array_equal(result.curve, play(case(name, point), run).curve)


def test_thompson_fs_simulates_a_large_network_without_a_square_array():
    play(case("thompson-fs", scenario()), 0)
    tracemalloc.start()
    play(case("thompson-fs", scenario(size=10_000, horizon=12, sparsity=4)), 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000**2  # less than one byte an entry
