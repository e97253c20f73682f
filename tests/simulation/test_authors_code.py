import pytest

from tests.authors_code import MEASURED, POINT, distance, ours


@pytest.mark.parametrize(
    "row", MEASURED, ids=lambda row: "-".join(map(row.get, ("policy", *POINT)))
)
def test_our_regret_is_that_of_the_authors_code(row):
    assert abs(distance(row, runs=max(60, int(row["runs"])))) < 3.5


def test_the_april_baseline_replays_about_as_often_as_theirs():
    (row,) = [row for row in MEASURED if (row["policy"], row["setting"]) == ("linucb", "original")]
    assert ours(row, 100).empty_box_share == pytest.approx(float(row["empty_box_share"]), abs=0.01)


def test_the_comparison_rejects_another_setting():
    (row,) = [row for row in MEASURED if (row["policy"], row["runs"]) == ("nse", "100")]
    assert abs(distance(row | {"setting": "stated"}, runs=60)) > 3.5
