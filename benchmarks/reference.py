"""Distance from the regret that the authors' code gives, in standard errors, over 500 runs"""

from benchmarks.measuring import Rows
from tests.test_reference import distances


def rows() -> Rows:
    for row, distance in distances(runs=500):
        point = {key: row[key] for key in ("setting", "policy", "size", "sparsity", "signal")}
        yield point | {"distance": f"{distance:+.1f}"}
