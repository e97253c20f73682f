"""The full run on 1 and on 2 cores"""

from benchmarks.checkouts import fresh
from benchmarks.measuring import Rows


def rows() -> Rows:
    for cores in (1, 2):
        with fresh(released=False) as checkout:
            yield {"Cores": cores, "Seconds": f"{checkout.time(cores=cores):.0f}"}
