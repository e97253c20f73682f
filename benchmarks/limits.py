"""A run's time beside that of the arithmetic which its method cannot avoid"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measuring import Rows, side_by_side
from netbandit.policies.batched import growing_batch
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.case import play

HORIZON, ROW_WIDTH = 20_000, 21
_LASSO_STEPS = 25  # about what ADMM takes at these points


def _rates() -> tuple[float, float]:
    """Double-precision operations, and normal draws, a second."""
    rng = np.random.Generator(np.random.SFC64(0))
    square, draws = rng.random((900, 900)), np.empty(2**20, dtype=np.float32)
    product, drawing = side_by_side(
        [lambda _: square @ square, lambda _: rng.standard_normal(out=draws, dtype=np.float32)], 9
    )
    return 2 * 900**3 / product, len(draws) / drawing


def _growing_batches() -> int:
    played = count = 0
    while played < HORIZON:
        played, count = played + growing_batch(played, HORIZON, 0.06), count + 1
    return count


def _floors(size: int) -> Iterator[tuple[str, str, float, float]]:
    """Policy, setting, operations and normal draws. Single precision counts half."""
    batches, growing = [2**m for m in range(6, 14)], _growing_batches()
    dense_draws = sum(size * min(size, rounds) for rounds in batches)
    # Each batch: the noise's products with the actions, and X times A'A.
    dense = sum(size**2 * (min(size, rounds) / 2 + 2 * ROW_WIDTH) for rounds in batches)
    block, row_draws = size * ROW_WIDTH**3 / 3, size * (ROW_WIDTH + 1)  # a Cholesky factor a row
    yield "linucb", "stated", HORIZON * size**2, HORIZON  # half of V^-1 changes in each round
    yield "netc", "stated", _LASSO_STEPS * size**2 * min(size, 400), size * min(size, 200)
    yield "nse", "original", dense, dense_draws
    yield "nse-fs", "original", dense + len(batches) * 2 * size**3, dense_draws
    yield "nse-fs", "stated", len(batches) * 2 * block, len(batches) * row_draws
    yield "thompson", "stated", growing * 2 * 3 * size**3, growing * size * min(size, 250)
    yield "thompson-fs", "stated", growing * 3 * block, growing * row_draws
    yield "thompson-plain", "stated", growing * 3 * block, growing * row_draws
    yield "etc-ridge", "stated", 2 * block, row_draws


def _seconds(policy: str, setting: str, size: int) -> float:
    case: Any = prepare_simulation(policy, setting=setting, size=size).case
    repeats = 5 if size == 100 else 1  # the smaller size comes first, and compiles
    return side_by_side([lambda run: play(case, run)], repeats)[0]


def rows() -> Rows:
    operations, draws = _rates()
    yield {
        "GFLOPS": f"{operations / 1e9:.0f}",
        "Million normal draws a second": f"{draws / 1e6:.0f}",
    }
    for small, large in zip(_floors(100), _floors(900), strict=True):
        row = {"Policy": small[0], "Setting": small[1]}
        for size, (policy, setting, work, normals) in [(100, small), (900, large)]:
            ours, floor = _seconds(policy, setting, size), work / operations + normals / draws
            row[f"d = {size}: ms, floor, ratio"] = (
                f"{1e3 * ours:.1f}, {1e3 * floor:.2f}, {ours / floor:.1f}"
            )
        yield row
