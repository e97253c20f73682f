"""Stored searches, and the config that is made from them."""

from pathlib import Path

import pytest
import yaml

from netbandit import InputError
from netbandit.replication.planning.case_files import write_plan
from netbandit.replication.search_tables import Candidate, SearchResult, read_search, write_search
from netbandit.replication.tables.tuned import write_winners


def search(name, best):
    """Store one, and return what a plan says of it."""
    candidates = [Candidate({"k": k}, 1, abs(k - best)) for k in (1, 2, 3)]
    winner = candidates[best - 1].constants
    write_search(Path("all", name, "table.csv"), candidates, SearchResult(winner, winner))
    entry = {"policy": "m.py:M", "point": {"network": "why?.csv"}}
    summary = {"digest": name, "name": name, "entry": entry, "where": f"x (size = {name})"}
    return summary | {"policy": "m.py:M", "grid": {"k": [1, 2, 3]}}


def test_only_the_planned_searches_count_and_a_winner_on_the_edge_names_its_points():
    search("old", 1)
    searches = [search(name, best) for name, best in {"a": 2, "b": 3, "c": 3}.items()]
    write_plan([], "plan.json", {"name": "all", "searches": searches})
    edge = r"m.py:M: the best k, 3, .* at x \(size = b\); x \(size = c\)$"
    with pytest.warns(UserWarning, match=edge) as caught:
        write_winners(["plan.json"], ".", "tuned.yaml")
    assert len(caught) == 1
    winners = yaml.safe_load(Path("tuned.yaml").read_text())["winners"]
    assert {name: each["options"]["k"] for name, each in winners.items()} == {
        "a": 2,
        "b": 3,
        "c": 3,
    }


@pytest.mark.parametrize("count", [1, -1])
def test_a_winner_that_was_changed_by_hand_is_refused(count):
    search("a", 2)
    assert read_search(Path("all/a")).winner == {"k": 2}
    table = Path("all/a/table.csv")
    table.write_text(table.read_text().replace(": 2}", ": 9}", count))
    with pytest.raises(InputError, match="is damaged or was edited"):
        read_search(table.parent)
