"""Who plays the league, with which constants, and when it counts as reduced."""

import pytest

from netbandit import InputError
from netbandit.replication.config.departures import league_is_reduced
from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import searches
from tests.replication.helpers import about


def league(**values):
    return load_config({"league": values})


def players(config, name):
    return about(config, name)["players"]


def test_every_policy_with_a_grid_has_a_winner_of_that_grid_in_each_case():
    config = league()
    for case in config.league_cases.values():
        for policy in set(case.policies) & set(config.league.search.grids):
            grid = config.league.search.grids_for(case.point.horizon)[policy]
            assert all(case.options[policy][key] in values for key, values in grid.items())


def test_a_search_has_a_seed_of_its_own_and_as_many_candidates_for_all():
    config = league()
    jobs = [search.job for search in searches.of_league_case(config, "league_short")]
    assert {case.scenario.seed for job in jobs for case in job.cases} == {config.league.search.seed}
    assert {(len({c.key for c in job.cases}), job.options["runs"]) for job in jobs} == {(25, 8)}
    with pytest.raises(InputError, match="as many candidates"):
        league(search={"short_grids": {"nse": {"entry_cutoff": [1]}}})


def test_a_policy_sits_out_the_cases_that_it_cannot_play():
    cases = league().league_cases
    assert [name for name in cases if "etc-fourier" in cases[name].policies] == [
        "league_interactions"
    ]
    assert "nse" not in cases["league_budget"].policies


def test_what_a_policy_is_told_and_any_extra_help_is_recorded():
    found = players(league(), "league_late")
    assert [found[name]["told"] for name in ("thompson-fs", "nse")] == [
        "the links",
        "counts of links",
    ]
    assert {k: each["extra_help"] for k, each in found.items() if each["extra_help"]} == {
        "thompson-fs": "the lag"
    }


@pytest.mark.parametrize(
    ("values", "reduced"),
    [
        ({}, False),
        ({"every_case": {"runs": 100}}, False),
        ({"only": "short,paper"}, True),
        ({"cases": {"paper": None}}, True),
        ({"cases": {"paper": {"runs": 19}}}, True),
        ({"cases": {"paper": {"point": {"horizon": 500}}}}, True),
        ({"cases": {"mine": {}}}, True),
        ({"policies": ["nse"]}, True),
    ],
)
def test_any_other_league_is_reduced(values, reduced):
    assert league_is_reduced(league(**values)) == reduced
