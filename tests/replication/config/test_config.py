"""Each key of the config either changes what it should, or is refused."""

import json
from pathlib import Path

import pytest

from netbandit import InputError
from netbandit.basics.mappings import merged
from netbandit.replication import paper
from netbandit.replication.config.departures import misspelled_drops, overruled
from netbandit.replication.config.loading import load_config
from netbandit.replication.config.overrides import read_overrides
from netbandit.replication.config.schema import Config, Experiment
from netbandit.replication.planning.jobs import Jobs
from netbandit.simulation.settings import Point, Setting
from tests.replication.helpers import about, cases, main, planned


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"prest": "quick"}, "prest: unknown key"),
        ({"preset": "fast"}, "unknown preset 'fast'"),
        ({"runs_per_job": 0}, "runs_per_job: Input should be greater"),
        ({"point": {"signal": float("nan")}}, "point.signal"),
        ({"villages": {"simulate": [13]}}, "no village 13"),
        ({"policies": {"linucb": {"solver": "cplex"}}}, "policies.linucb.solver"),
        (
            {"settings": {"stated": {"policies": {"nse": {"tau": 1}}}}},
            "stated.policies.nse.tau: unknown",
        ),
        ({"settings": {"stated": {"extends": "tuned"}}}, "closes a circle"),
        ({"experiments": {"../x": {"runs": 1}}}, "should match pattern"),
        ({"experiments": {"x": {"runs": 1, "figure": "fig1_main"}}}, "both draw"),
        ({"tuning": {"seed": 2026}}, "tuning.seed"),
        ({"tuning": {"grids": {"nse": {"entry_cutoff": [1]}}}}, "as many candidates"),
        (main(rnus=3), "experiments.main.rnus"),
        ({"point": {"horizon": -5}}, "point.horizon"),
        ({"point": {"size": 200_000}}, "GB of memory"),
        (main(measures=["estimation_eror"]), "main.measures: .*did you mean 'estimation_error'"),
        (main(measures=["simple_regret"] * 2), "another measure is called simple_regret"),
        ({"league": {"every_case": {"measures": ["simple_regret"]}}}, "shows regret only"),
        ({"experiments": {"fig1_main_constants": {"runs": 1}}}, "both draw"),
        (main(directed=True), "directed: describes a file"),
        ({"experiments": {"league_paper": {"runs": 1}}}, "a case of the league"),
        (main(runs=True), "main.runs: should be a number"),
        (main(policies=["nse-f"]), "main.policies: unknown policy 'nse-f'"),
        (main(settings=["last"]), "main.settings: unknown setting"),
        (main(point={"sparsity": 101}), "main: sparsity 101 exceeds size 100"),
        (main(vary={"size": [100, -5]}), "main: vary.size"),
        (main(vary={"size": [100, 100]}), "a value twice"),
        (main(vary={"network": ["ring", "random"]}), "may vary one number only"),
        (main(network="absent.csv"), "main: absent.csv: cannot be read"),
        (main(point={"budget": 5}), "main: linucb cannot obey a budget"),
        (main(point={"world": "typo"}), "unknown world 'typo'"),
        (main(point={"size": 50_000}), "would need about 60.8 GB"),
    ],
)
def test_bad_config_is_refused_by_name(overrides, message):
    with pytest.raises(InputError, match=message):
        planned(**overrides)


def test_a_local_config_in_any_encoding_lies_between_the_shipped_one_and_the_preset(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("point: {seed: 5, horizon: 9}", encoding="utf-16")
    point = load_config({"preset": "quick"}).point
    assert (point.seed, point.horizon, point.size) == (5, 4000, 100)


def test_a_key_that_is_given_twice_is_refused_in_any_config_file():
    Path("config").mkdir()
    Path("config/config.yaml").write_text("only: main\npoint:\n  seed: 1\n  seed: 2\n")
    with pytest.raises(InputError, match=r"line 4: the key 'seed' is given twice .first on line 3"):
        load_config()
    Path("mine.json").write_text('{"point": {"seed": 7}, "point": {"signal": 0.5}}')
    with pytest.raises(InputError, match=r"mine.json, line 1: the key 'point' is given twice"):
        read_overrides(["mine.json"])


def from_file(text):
    Path("mine.yaml").write_text(text)
    return load_config(read_overrides(["mine.yaml"]))


def test_numbers_and_words_are_those_of_yaml_1_2():
    config = from_file(
        "villages: {simulate: [010, 012], download: no}\npoint: {horizon: 2e4, signal: 1e-1}\n"
        "experiments: {main: {title: on}, size: {title: 2026-01-01}}"
    )
    assert (config.villages.simulate, config.villages.download) == ([10, 12], False)
    assert (config.point.horizon, config.point.signal) == (20_000, 0.1)
    assert [config.experiments[each].title for each in ("main", "size")] == ["on", "2026-01-01"]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# nothing\n",
        "---\n",
        "policies:\nstyle:\npoint:\n  world_options:\npresets:\n  full:\nleague:\n  every_case:",
        "settings:\n  tuned:\n    policies:\n    # nse: {entry_cutoff: 1}",
        "experiments:\n  main:\n  size:\n    vary:\n    # size: [50]",
        "settings:\n  tuned_at_size_400:\n    policies:\n      nse:",
    ],
)
def test_an_empty_section_or_file_changes_nothing(text):
    assert from_file(text).model_dump() == load_config().model_dump()


def test_an_empty_section_does_not_bring_back_what_a_preset_drops():
    assert (
        "village_1" not in from_file("preset: quick\nleague: {cases: {village_1: }}").league.cases
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("point: {signal:0.9}", "line 1: point.signal:0.9 has no value; put a space"),
        ("policies: {nse: {entry_cutoff:2}}", "put a space"),
        ("style:\n  colours:\n    nse: #000000\nonly: main", "line 3: .*'#000000' in quotes"),
        ("experiments:\n  x:\n    vary:\n      point:\n        Clean:", r"line 5: .*write \{\}"),
        ("experiments:\n  size:\n    vary:\n      size:", "vary.size has no value"),
        ("experiments:\n  main:\n    runs: # later\n", "main.runs has no value; give one"),
        ("presets: {mine: {point: {seed: }}}", "presets.mine.point.seed has no value"),
        ("settings: {tuned: {extends: }}", "extends has no value"),
        ("only:\n  - main\n  -\n", "only has no value"),
        ("pont:", "unknown key 'pont' .did you mean 'point'"),
        ("policies:\n  nes:", "unknown policy 'nes'"),
        ("experiments:\n  mian:", "experiments.mian.runs"),
        *[
            (rf'style: {{labels: {{nse: "${name}$"}}}}', "single quotes")
            for name in [
                r"\tau",
                r"\beta",
                r"\nu",
                r"\rho",
                r"\alpha",
                r"\epsilon",
                r"\Lambda",
                r"\Phi",
                r"\sigma",
                r"\xi",
            ]
        ],
        (r'experiments: {x: {vary: {point: {"\theta": {}}}}}', "single quotes"),
    ],
)
def test_what_yaml_would_drop_or_garble_is_refused_with_the_likely_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        from_file(text)


def test_single_quotes_keep_a_backslash_and_a_title_may_have_two_lines():
    config = from_file("style: {labels: {nse: '$\\tau$'}}\nexperiments: {main: {title: \"a\\nb\"}}")
    assert (config.style.labels["nse"], config.experiments["main"].title) == (r"$\tau$", "a\nb")


def test_a_written_null_drops_and_merge_keys_merge():
    config = from_file(
        "experiments:\n  main: null\n  size: {vary: {}, plot: ~}\n  a: &a {runs: 1, title: A}\n"
        "  b: &b {runs: 2}\n  c:\n    <<: *a\n    <<: *b\n"
        "settings: {tuned: {size_policies: {200: null}}}"
    )
    assert "main" not in config.experiments and not config.experiments["size"].vary
    assert (config.experiments["c"].runs, config.experiments["c"].title) == (2, "A")
    assert list(config.settings["tuned"].size_policies) == [400, 800]


BOMB = "a0: &a0 [1]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("policies: {netc: {penalty: yes}}", "policies.netc.penalty: .*number"),
        ("policies: {netc: {penalty: true}}", "policies.netc.penalty: should be a number"),
        ("villages: {simulate: [true]}", "villages.simulate: should be a number"),
        ("experiments: {main: {point: {world_options: {typos: true}}}}", "typos: should be a"),
        ("only: main\npoint: {seed: 1\nstyle: {}", "mine.yaml, line 3: .* from line 2"),
        ("point:\n\tseed: 1", "mine.yaml, line 2"),
        ("style: {labels: {nse: {setting}: 1, {a}: 2}}", "mine.yaml, line 1"),
        ("- 1", "mine.yaml: should hold keys"),
        ("only: main\npoint: &a {seed: *a}", "mine.yaml, line 2: an alias stands inside"),
        (BOMB, "mine.yaml, line 7: with its aliases"),
        ("a: " + "[" * 2000, "mine.yaml"),
        ("user_settings: {}", "user_settings: unknown key"),
    ],
    ids=lambda each: each[:30],
)
def test_a_bad_file_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=cause):
        cases(from_file(text), "main")


def nse(**options):
    return {"policies": {"nse": options}}


@pytest.mark.parametrize(
    ("overrides", "name", "expected"),
    [
        (nse(entry_cutoff=3), "scaling", {"original": {3}, "stated": {3}, "tuned": {3}}),
        (nse(entry_cutoff=3), "villages", {"stated": {3}, "tuned": {3}}),
        ({"settings": {"tuned": nse(entry_cutoff=3)}}, "scaling", {"original": {1}, "tuned": {3}}),
        ({"settings": {"stated": nse(entry_cutoff=3)}}, "main", {"stated": {3}, "tuned": {9}}),
        ({"size_policies": {200: {"nse": {"entry_cutoff": 3}}}}, "scaling", {"stated": {0.125, 3}}),
        (
            nse(entry_cutoff=3) | {"settings": {"stated": nse(entry_cutoff=2)}},
            "main",
            {"original": {3}, "stated": {2}},
        ),
        (
            main(options={"nse": {"entry_cutoff": 4}})
            | {"settings": {"stated": nse(entry_cutoff=2)}},
            "main",
            {"original": {4}, "stated": {4}},
        ),
    ],
)
def test_the_users_value_beats_any_shipped_one_and_then_the_more_specific_wins(
    overrides, name, expected
):
    cases = planned(name, **overrides)["nse"]
    for setting, values in expected.items():
        assert {c.options["entry_cutoff"] for c in cases if c.setting == setting} == values


def test_a_setting_of_ones_own_beats_what_it_inherits_for_the_villages():
    mine = {"extends": "stated", "policies": {"netc": {"exploration_rounds": 77}}}
    only_mine = {"villages": {"settings": ["mine"]}}
    cases = planned("villages", settings={"mine": mine}, experiments=only_mine)["netc"]
    assert {case.options["exploration_rounds"] for case in cases} == {77}


def test_the_users_value_for_every_case_of_the_league_beats_a_shipped_cases():
    league = {"every_case": {"runs": 2}, "cases": {"paper": {"runs": 3}}}
    runs = {name: case.runs for name, case in load_config({"league": league}).league.cases.items()}
    assert runs.pop("paper") == 3 and set(runs.values()) == {2}


def test_a_value_that_another_of_the_users_hides_is_named():
    config = load_config(nse(entry_cutoff=3) | {"settings": {"stated": nse(entry_cutoff=2)}})
    assert list(overruled(config)) == [
        "policies.nse.entry_cutoff: gives way to your own value under stated"
    ]


def test_a_null_that_drops_nothing_is_named():
    config = load_config({"experiments": {"mian": None, "size": None}})
    assert list(misspelled_drops(config)) == [
        "experiments.mian: there is no such entry; did you mean main?"
    ]


POINT = {
    "size": 50,
    "sparsity": 5,
    "signal": 0.3,
    "horizon": 99,
    "seed": 1,
    "noise": "student_t3",
    "noise_scale": 0.5,
    "one_sign": True,
    "missing_links": 0.1,
    "false_links": 0.1,
    "movement": "trend",
    "world": "counts",
    "world_options": {"typos": 0.1},
    "network_options": {"rewired": 0.5},
    "budget": 3,
    "cost": 0.1,
}
CONSTANTS = {
    "policies": {"linucb": {"ridge": 2}},
    "village_policies": {"linucb": {"ridge": 2}},
    "size_policies": {100: {"linucb": {"ridge": 2}}},
}
SETTING = CONSTANTS | {
    "description": "x",
    "change": "x",
    "weak_factor": 0.5,
    "summed_noise": "d",
    "noise_scales": {"linucb": 2},
    "tuned": True,
    "tuned_at": {"size": 7},
    "tuning_villages": [2],
}
EXPERIMENT = {
    "title": "x",
    "runs": 3,
    "settings": ["final"],
    "policies": ["nse"],
    "network": "communities",
    "villages": [2],
    "options": {"linucb": {"ridge": 2}},
    "effects": "x.csv",
    "directed": True,
    "format": "edges",
    "columns": "a,b",
    "encoding": "utf-16",
    "tie_values": 1,
    "relation": 1,
    "point": {"seed": 1},
    "vary": {"signal": [0.2]},
    "figure": "x",
    "plot": "none",
    "overview": "x",
    "axes": "log",
    "bands": "interval",
    "per_person": True,
    "timed": True,
    "measures": ["simple_regret"],
}
SITE = {"network": "random"} | paper.POINT
TOP = CONSTANTS | {
    "memory_limit_gb": 0.1,
    "villages": {"simulate": [2]},
    "tuning": {"runs": 3},
    "winners": {"x": {"policy": "linucb", "options": {"ridge": 2}, "point": SITE}},
    "rates": {"size": 8},
    "solver_study": {"time_limit": 2},
}
# These decide which jobs there are, or go straight to a step: tests/workflow has them.
FOR_THE_RULES = {"preset", "only", "runs_per_job", "solver_check", "league", "studies", "style"}
FOR_THE_RULES |= {"variants", "presets"}
DRAWN_ONLY = {"description", "figure", "overview"}
BASE = {
    "tuning": {"policies": ["linucb"]},
    "only": ["main", "villages"],
    "villages": {"simulate": [10]},
    "experiments": {name: {"policies": ["linucb"]} for name in ("main", "villages")},
}


def consequences(overrides):
    """All that jobs are given, or the refusal."""
    try:
        config = load_config(merged(BASE, overrides))
        played = {name: cases(config, name) for name in config.selected}
        studies = ["rates_nse", "tuning/_point", "solver_states"]
        jobs = [Jobs(config).of_plan(f"studies/{name}")[0] for name in studies]
    except InputError as error:
        return str(error)
    lists = [*(each for own in played.values() for each in own.values()), *(j.cases for j in jobs)]
    facts = [about(config, name) | {"changed": 0} for name in played]
    return json.dumps([[c.key for each in lists for c in each], facts, [j.options for j in jobs]])


def test_each_key_changes_what_jobs_are_given_or_is_refused():
    assert set(POINT) == set(Point.model_fields)
    assert {*SETTING, "extends"} == set(Setting.model_fields)
    assert set(EXPERIMENT) == set(Experiment.model_fields)
    nested = {"point", "settings", "experiments"}
    assert set(TOP) | FOR_THE_RULES | nested == set(Config.model_fields)
    changes = [{key: value} for key, value in TOP.items()]
    changes += [{"point": {key: value}} for key, value in POINT.items()]
    changes += [
        {
            "settings": {
                "tuned" if key in ("tuning_villages", "tuned_at") else "stated": {key: value}
            }
        }
        for key, value in SETTING.items()
        if key not in DRAWN_ONLY
    ]
    changes += [main(**{k: v}) for k, v in EXPERIMENT.items() if k not in DRAWN_ONLY]
    unchanged = consequences({})
    assert [change for change in changes if consequences(change) == unchanged] == []
