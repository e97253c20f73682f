"""Turning searches into a config."""

import json

import pandas as pd
import pytest
import yaml

from netbandit.replication.tables.tuned import choose_constants


def search(folder, name, policy, best):
    winner = json.dumps({"policy": policy, "options": {"k": best}})
    table = pd.DataFrame({"constants": [json.dumps({"k": k}) for k in (1, 2, 3)]})
    table.assign(winner=[winner if k == best else None for k in (1, 2, 3)]).to_csv(folder / name)
    return str(folder / name)


def test_earlier_winners_are_kept_and_a_winner_on_the_edge_is_named_once(tmp_path):
    search(tmp_path, "old.csv", "nse", 1)
    asked = [
        search(tmp_path, f"{name}.csv", "m.py:M", k) for name, k in {"a": 2, "b": 3, "c": 3}.items()
    ]
    with pytest.warns(UserWarning, match="m.py:M: at 2 points the best k, 3") as caught:
        choose_constants(asked, str(tmp_path / "tuned.yaml"))
    assert len(caught) == 1
    winners = yaml.safe_load((tmp_path / "tuned.yaml").read_text())["winners"]
    best = {name: each["options"]["k"] for name, each in winners.items()}
    assert best == {"old": 1, "a": 2, "b": 3, "c": 3}
