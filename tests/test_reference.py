"""Regret against that measured with the authors' own code."""

import csv
import math

import netbandit
from tests.conftest import unavailable
from tests.support import SHARED

REFERENCE = SHARED / "reference" / "by_revision.csv"


def distances(runs):
    """Each reference row, and our mean's distance from it in standard errors."""
    for row in csv.DictReader(REFERENCE.read_text().splitlines()):
        point = {key: row[key] for key in ("setting", "size", "sparsity", "signal")}
        ours = netbandit.simulate(row["policy"], runs=runs, **point)
        variance = ours.sd_regret**2 / runs + float(row["sd_regret"]) ** 2 / int(row["runs"])
        yield row, (ours.mean_regret - float(row["mean_regret"])) / math.sqrt(variance)


def test_every_reference_row_is_matched():
    if not REFERENCE.is_file():
        unavailable("the reference results are not in ../shared/reference")
    found = list(distances(runs=100))
    assert len(found) == 30
    assert [(row, distance) for row, distance in found if abs(distance) > 3.5] == []
