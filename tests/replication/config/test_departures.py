"""No output may pass for a scale or a setting that it is not."""

import pytest

from netbandit.replication.config import departures
from netbandit.replication.config.departures import SETTING_CHECKSUMS, is_reduced, setting_checksum
from netbandit.replication.config.loading import load_config
from tests.replication.helpers import about, main


def changed(name, **overrides):
    config = load_config(overrides)
    return about(config, name)["changed"]


def test_anything_short_of_the_papers_scale_is_reduced():
    assert not is_reduced(load_config(), "main")
    assert not is_reduced(load_config(main(runs=300)), "main")
    for overrides in (main(runs=199), {"point": {"horizon": 5000}}, {"preset": "quick"}):
        assert is_reduced(load_config(overrides), "main")
    assert load_config({"preset": "quick"}).folder("results") == "results/quick"


@pytest.mark.parametrize("preset", ["full", "quick"])
def test_nothing_that_is_shipped_counts_as_changed(preset):
    config = load_config({"preset": preset})
    for name in config.selected | config.league_cases:
        assert about(config, name)["changed"] == {}
    assert {n: setting_checksum(config.settings[n]) for n in SETTING_CHECKSUMS} == SETTING_CHECKSUMS


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({"policies": {"nse": {"threshold_constant": 0.3}}}, "nse.threshold_constant = 0.3"),
        (main(options={"netc": {"penalty": 1}}), "netc.penalty = 1"),
        ({"settings": {"stated": {"weak_factor": 0.5}}}, "weak_factor = 0.5"),
        ({"point": {"signal": 0.5}}, "signal = 0.5"),
        (main(network="small_world"), "network = small_world"),
    ],
)
def test_a_change_is_named_under_the_setting_that_it_alters(overrides, expected):
    assert changed("main", **overrides)["stated"] == [expected]


def test_a_value_that_a_setting_already_has_or_another_seed_changes_nothing():
    found = changed("main", policies={"nse": {"threshold_constant": 0.2}}, point={"seed": 1})
    assert list(found) == ["tuned"]


def test_an_edit_to_the_shipped_file_itself_is_noticed(monkeypatch):
    monkeypatch.setitem(departures.SETTING_CHECKSUMS, "final", "another")
    assert changed("main") == {"final": ["its entry in config/config.yaml was edited"]}
