"""Turning searches into a config."""

import json

import pandas as pd
import pytest
import yaml

from netbandit.replication.tables.tuned import choose_constants


def search(folder, name, policy, winner):
    table = pd.DataFrame({"constants": [json.dumps({"k": k}) for k in (1, 2, 3)]})
    table.assign(policy=policy, size=9, wins=[k == winner for k in (1, 2, 3)]).to_csv(folder / name)
    return str(folder / name)


def test_other_policies_are_kept_and_a_winner_on_the_edge_is_named(tmp_path):
    search(tmp_path, "tuning_nse.csv", "nse", 1)
    names = {"tuning_mine.csv": 2, "tuning_mine_size_9.csv": 2, "tuning_mine_villages.csv": 3}
    asked = [search(tmp_path, name, "m.py:M", winner) for name, winner in names.items()]
    with pytest.warns(UserWarning, match="m.py:M on the villages: the best k, 3") as caught:
        choose_constants(asked, str(tmp_path / "tuned.yaml"))
    assert len(caught) == 1
    assert yaml.safe_load((tmp_path / "tuned.yaml").read_text()) == {
        "policies": {"nse": {"k": 1}, "m.py:M": {"k": 2}},
        "size_policies": {9: {"m.py:M": {"k": 2}}},
        "village_policies": {"m.py:M": {"k": 3}},
    }
