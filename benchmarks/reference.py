"""Distance from the regret that the authors' code gives, in standard errors, over 500 runs"""

from benchmarks.measuring import Rows
from tests.authors_code import MEASURED, POINT, distance


def rows() -> Rows:
    for row in MEASURED:
        point = {key: row[key] for key in ("policy", *POINT)}
        yield point | {"distance": f"{distance(row, runs=500):+.1f}"}
