"""Where a search plays, when it is repeated, and where each constant comes from."""

from pathlib import Path

import pytest

from netbandit import InputError
from netbandit.basics.mappings import merged
from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import searches
from netbandit.replication.planning.launching import unused_in_tuning
from tests.replication.helpers import OWN_POLICY, about, cases

MINE = "mine.py:Mine"
GROWTH = {
    "only": ["main", "growth"],
    "experiments": {
        "main": {"settings": ["stated", "tuned"], "policies": ["netc", MINE]},
        "growth": {"runs": 2, "policies": ["netc", MINE], "vary": {"horizon": [2000, 8000]}},
    },
    "tuning": {"experiments": ["growth"], "grids": {f"./{MINE}": {"rounds": [1, 2]}}},
}
NO_SEARCH = {"tuning": {"experiments": []}}


@pytest.fixture(autouse=True)
def own_policy(empty_folder):
    Path("mine.py").write_text(OWN_POLICY)


def growth(**keys):
    return {"experiments": {"growth": keys}}


def searched(*layers):
    return searches.of_experiment(load_config(merged(GROWTH, *layers)), "growth")


def winners():
    """As a config, with values that show the horizon at which they were found."""
    entries = {}
    for search in searched():
        key = "rounds" if search.policy == MINE else "exploration_rounds"
        options = {key: search.point.experiment.point.horizon // 100}
        entries[search.summary["name"]] = search.summary["entry"] | {"options": options}
    return {"winners": entries}


def played(name, *layers):
    """For each policy and then each point, its number of rounds, the source and the mark."""
    found = []
    for entry in about(load_config(merged(GROWTH, *layers)), name)["constants"]:
        key = "rounds" if "rounds" in entry["options"] else "exploration_rounds"
        value = None if entry["sources"][key] == "searched" else entry["options"][key]
        found.append((value, entry["sources"][key], entry["tuning"]))
    return found


def test_each_point_is_searched_on_another_seed_and_plays_its_own_winner():
    jobs = [search.job for search in searched()]
    assert [(len(job.cases), job.cases[0].scenario.horizon) for job in jobs] == [
        (count, horizon) for horizon in (2000, 8000) for count in (64, 2)
    ]
    assert {case.scenario.seed for job in jobs for case in job.cases} == {31415}
    by_policy = cases(load_config(GROWTH), "growth")
    assert [case.search for case in by_policy[MINE]] == [job.digest for job in jobs[1::2]]
    assert played("growth") == [(None, "searched", "tuned here")] * 4


def test_no_search_counts_in_another_experiment():
    same_point = {"point": {"horizon": 2000}}
    assert played("main", same_point) == [
        (200, "shipped", None),
        (3000, "shipped", "tuned elsewhere"),
        (10, "default", None),
        (10, "default", "untuned"),
    ]
    assert played("main")[1] == (3000, "shipped", "tuned here")


def test_a_rival_that_is_left_out_of_the_search_is_marked():
    assert played("growth", {"tuning": {"policies": [MINE]}})[0] == (200, "shipped", "untuned")


@pytest.mark.parametrize(
    ("change", "repeated"),
    [
        (growth(runs=9, title="x", timed=True, measures=["simple_regret"]), []),
        ({"point": {"seed": 1}, "style": {"width": 3}}, []),
        (growth(vary={"horizon": [2000, 9000]}), [2, 3]),
        ({"tuning": {"grids": {MINE: {"rounds": [1, 3]}}}}, [1, 3]),
        ({"policies": {"netc": {"delta": 0.1}}}, [0, 2]),
        ({"tuning": {"runs": 3}}, [0, 1, 2, 3]),
        ({"settings": {"stated": {"weak_factor": 0.5}}}, [0, 1, 2, 3]),
    ],
)
def test_a_search_is_repeated_exactly_when_what_it_depends_on_changes(change, repeated):
    pairs = enumerate(zip(searched(), searched(change), strict=True))
    assert [index for index, (a, b) in pairs if a.job.digest != b.job.digest] == repeated


def test_a_new_network_in_the_same_file_is_searched_again():
    digests = []
    for links in ("a,b\nb,c\n", "a,b\nb,c\nc,a\n"):
        Path("ties.csv").write_text("source,target\n" + links)
        digests += [search.job.digest for search in searched(growth(network="ties.csv"))]
    assert len(set(digests)) == 8


@pytest.mark.parametrize(
    "given",
    [
        {"policies": {"netc": {"exploration_rounds": 5}}},
        growth(options={"netc": {"exploration_rounds": 5}}),
        {"settings": {"stated": {"policies": {"netc": {"exploration_rounds": 5}}}}},
        {
            "settings": {
                "mine": {"extends": "stated", "policies": {"netc": {"exploration_rounds": 5}}}
            }
        }
        | growth(settings=["child"]),
    ],
)
def test_the_users_value_is_held_while_the_rest_is_searched(given):
    given = merged(
        {"settings": {"mine": {"extends": "stated"}, "child": {"extends": "mine"}}}, given
    )
    assert played("growth", given)[0] == (5, "given", "tuned here")
    job = searched(given)[0].job
    assert [case.options["exploration_rounds"] for case in job.cases] == [5] * 8
    (message,) = unused_in_tuning(load_config(merged(GROWTH, given)))
    assert "netc.exploration_rounds is not searched" in message


def test_stored_winners_count_at_their_own_point_under_a_tuned_setting_without_a_search():
    tuned, stored = growth(settings=["tuned"]), winners()
    own = [(20, "given", "given"), (80, "given", "given")]
    assert played("growth", stored, tuned, NO_SEARCH) == own * 2
    assert played("growth", stored, tuned) == played("growth", tuned)
    assert played("growth", stored, NO_SEARCH) == played("growth", NO_SEARCH)
    assert played("main", stored, {"point": {"horizon": 2001}})[3] == (10, "default", "untuned")
    assert (
        played("growth", stored, tuned, NO_SEARCH, {"policies": {MINE: {"rounds": 5}}})[2][0] == 5
    )
    (message,) = unused_in_tuning(load_config(merged(GROWTH, stored, NO_SEARCH)))
    assert message.startswith("winners: none is used")


def test_a_stored_winner_with_an_option_that_is_gone_is_refused():
    layers = winners(), growth(settings=["tuned"]), NO_SEARCH
    Path("mine.py").write_text(OWN_POLICY.replace("rounds", "length"))
    with pytest.raises(InputError, match=r"winners\..* has no option rounds"):
        played("growth", *layers)


def test_a_search_leaves_a_variants_options_alone():
    mild = {"variants": {"mild": {"policy": "netc", "options": {"penalty": 9}}}}
    job = searched(mild, growth(policies=["mild"]))[0].job
    assert [case.options["penalty"] for case in job.cases] == [9] * 8


def test_a_newcomers_grid_may_not_be_larger_than_the_rivals():
    with pytest.raises(InputError, match="no other grid may have more"):
        load_config({"tuning": {"grids": {MINE: {"rounds": list(range(65))}}}})
