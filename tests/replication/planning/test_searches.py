"""Where a search plays, and where its winners then count."""

from pathlib import Path

import pytest

from netbandit import InputError
from netbandit.basics.mappings import merged
from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import plan, searches
from netbandit.replication.planning.about import about
from netbandit.replication.planning.launching import stale_winners
from tests.replication.helpers import OWN_POLICY

MINE = "mine.py:Mine"
GROWTH = {
    "only": ["main", "growth"],
    "experiments": {
        "main": {"settings": ["stated", "tuned"], "policies": ["netc", MINE]},
        "growth": {"runs": 2, "policies": ["netc", MINE], "vary": {"horizon": [2000, 8000]}},
    },
    "tuning": {"experiments": ["growth"], "grids": {f"./{MINE}": {"rounds": [1, 2]}}},
}
AT_THE_POINT = merged(GROWTH, {"tuning": {"experiments": []}})


@pytest.fixture(autouse=True)
def own_policy(empty_folder):
    Path("mine.py").write_text(OWN_POLICY)


def searched(values):
    """As a config, with winners that show the horizon at which they were found."""
    winners = {}
    for name, search in searches.for_experiments(load_config(values)).items():
        key = "rounds" if search.policy == MINE else "exploration_rounds"
        options = {key: search.place.experiment.point.horizon // 100}
        if search.policy in (MINE, "netc"):
            winners[name] = search.job().options["winner"] | {"options": options}
    return {"winners": winners}


def played(name, *layers):
    """For each policy, the constant and its mark at each point."""
    config = load_config(merged(*layers))
    both = zip(plan.cases(config, name).values(), about(config, name)["marks"], strict=True)
    return [
        [
            (case.options.get("rounds") or case.options["exploration_rounds"], mark)
            for case, mark in zip(cases, marks, strict=True)
        ]
        for cases, marks in both
    ]


def test_each_point_is_searched_on_another_seed_and_plays_its_own_winner():
    jobs = [each.job() for each in searches.for_experiments(load_config(GROWTH)).values()]
    assert [(len(job.cases), job.cases[0].scenario.horizon) for job in jobs] == [
        (count, horizon) for horizon in (2000, 8000) for count in (64, 2)
    ]
    assert {case.scenario.seed for job in jobs for case in job.cases} == {31415}
    here = [(20, "tuned here"), (80, "tuned here")]
    assert played("growth", GROWTH, searched(GROWTH)) == [here, here]


def test_without_winners_a_policy_is_untuned_and_shipped_constants_are_from_elsewhere():
    assert played("growth", GROWTH)[0] == [(200, "untuned")] * 2
    assert played("main", GROWTH) == [
        [(200, None), (3000, "tuned here")],
        [(10, None), (10, "untuned")],
    ]
    short = {"point": {"horizon": 2000}}
    assert played("main", GROWTH, short)[0][1] == (3000, "tuned elsewhere")


def test_winners_of_another_point_leave_figure_1_alone_or_are_marked():
    netc, mine = played("main", GROWTH, searched(GROWTH))
    assert netc == [(200, None), (3000, "tuned here")]
    assert mine == [(80, "tuned elsewhere")] * 2


def test_the_users_value_beats_a_winner():
    own = {"policies": {MINE: {"rounds": 5}}}
    assert played("main", AT_THE_POINT, own, searched(AT_THE_POINT))[1][1] == (5, "not as tuned")


def test_a_winner_for_older_code_is_named():
    winners = searched(GROWTH)
    assert not stale_winners(load_config(merged(GROWTH, winners)))
    Path("mine.py").write_text(OWN_POLICY.replace("np.ones", "-np.ones"))
    assert {mark for _, mark in played("growth", GROWTH, winners)[1]} == {"tuned for older code"}
    (message,) = stale_winners(load_config(merged(GROWTH, winners)))
    assert message.startswith(MINE)
    Path("mine.py").write_text(OWN_POLICY.replace("rounds", "length"))
    assert about(load_config(merged(GROWTH, winners)), "growth")["marks"][1] == ["untuned"] * 2


def test_a_short_name_shares_the_winners_and_a_search_leaves_a_variants_options_alone():
    named = {
        "variants": {
            "mine": {"policy": MINE},
            "mild": {"policy": "netc", "options": {"penalty": 9}},
        },
        "experiments": {"growth": {"policies": ["mine", "mild"]}},
    }
    mine, mild = played("growth", GROWTH, named, searched(GROWTH))
    assert (mine[0], mild[0]) == ((20, "tuned here"), (20, "tuned elsewhere"))
    found = searches.for_experiments(load_config(merged(GROWTH, named))).values()
    job = next(each for each in found if each.policy == "mild").job()
    assert [case.options["penalty"] for case in job.cases] == [9] * 8


def test_a_newcomers_grid_may_not_be_larger_than_the_rivals():
    with pytest.raises(InputError, match="no other grid may have more"):
        load_config({"tuning": {"grids": {MINE: {"rounds": list(range(65))}}}})
