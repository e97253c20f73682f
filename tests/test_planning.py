import pytest

from netbandit import InputError
from netbandit.basics.imports import files_behind
from netbandit.basics.locations import PACKAGE
from netbandit.replication.config_loading import load_config
from netbandit.replication.planning.optional import tuning_job
from netbandit.replication.planning.points import expand, is_reduced
from netbandit.replication.planning.series import Series


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planned(name="main", **overrides):
    """An experiment's series, by policy."""
    return {key: Series(key, each) for key, each in expand(load_config(overrides), name).items()}


def main(**changes):
    return {"experiments": {"main": changes}}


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
        (main(runs=True), "main.runs: should be a number"),
        (main(policies=["nse-f"]), "main.policies: unknown policy 'nse-f'"),
        (main(settings=["last"]), "main.settings: unknown setting"),
        (main(point={"sparsity": 101}), "main: sparsity 101 exceeds size 100"),
        (main(vary={"size": [100, -5]}), "main: vary.size"),
        (main(vary={"size": [100, 100]}), "a value twice"),
        (main(vary={"horizon": [100]}), "under studies"),
        (main(network="absent.csv"), "main: absent.csv: cannot be read"),
        (main(point={"budget": 5}), "main: linucb cannot obey a budget"),
        (main(point={"world": "typo"}), "unknown world 'typo'"),
        (main(point={"size": 50_000}), "would need about 60.8 GB"),
    ],
)
def test_bad_config_is_refused_by_name(overrides, message):
    with pytest.raises(InputError, match=message):
        planned(**overrides)


def test_settings_that_agree_on_a_policy_share_its_runs():
    series = planned("beyond_main")["thompson"]
    assert (len(series.points), len(series.needs.cells)) == (3, 2)  # tuned has stated's model


@pytest.mark.parametrize(
    ("runs", "stored", "expected"),
    [
        (7, [], [(0, 2), (3, 5), (6, 6)]),
        (7, ["0-4"], [(0, 4), (5, 5), (6, 6)]),
        (3, ["0-4"], [(0, 4)]),
        (6, ["2-3", "2-2"], [(0, 1), (2, 3), (4, 5)]),
    ],
)
def test_stored_seeds_are_kept_and_the_rest_is_covered(tmp_path, runs, stored, expected):
    for seeds in stored:
        (tmp_path / f"seeds_{seeds}.parquet").touch()
    ranges = planned()["nse"].seed_ranges(runs, 3, tmp_path)
    assert [(each[0], each[-1]) for each in ranges] == expected


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        ({"point": {"seed": 1}}, {"linucb", "netc", "nse", "nse-fs"}),
        ({"settings": {"final": {"weak_factor": 0.5}}}, {"linucb", "netc", "nse", "nse-fs"}),
        ({"settings": {"original": {"noise_scales": {"netc": 0.2}}}}, {"netc"}),
        ({"settings": {"tuned": {"policies": {"nse": {"entry_cutoff": 2}}}}}, {"nse"}),
        (main(runs=3, title="Another") | {"runs_per_job": 1}, set()),
    ],
)
def test_a_runs_folder_changes_with_all_that_fixes_it_and_no_more(change, moved):
    before, after = planned(), planned(**change)
    assert {key for key in before if before[key].folder != after[key].folder} == moved


def test_a_step_depends_on_all_that_it_imports_and_no_more():
    def behind(*files):
        found = files_behind(PACKAGE / file for file in files)
        return {file.relative_to(PACKAGE).as_posix() for file in found}

    files = behind("replication/report/page.py", "policies/netc.py")
    assert {"replication/report/report.css", "estimation/moments.py", "compiling.py"} <= files
    assert "replication/figures/style.py" in behind("replication/figures/scaling.py")
    assert not {"policies/nse.py", "replication/figures/style.py"} & files


def test_every_form_of_import_is_followed(tmp_path):
    (tmp_path / "pack").mkdir()
    used = ["a", "b", "c", "pack/__init__", "pack/d", "pack/e"]
    for name in [*used, "quoted"]:
        (tmp_path / f"{name}.py").touch()
    (tmp_path / "pack/d.py").write_text("from . import e")
    text = "import os, a as x; import b\ndef f():\n    from c import y\nfrom pack import (\n d,\n)"
    (tmp_path / "mine.py").write_text(f'{text}\n"""\nimport quoted\n"""')
    found = files_behind([tmp_path / "mine.py"], tmp_path)
    assert set(found) == {tmp_path / f"{name}.py" for name in ["mine", *used]}


def test_requests_grow_with_a_jobs_size():
    small, large = (planned(**main(point={"size": size}))["nse"].needs for size in (100, 6000))
    assert large.memory_mb > max(8 * 6000**2 / 1e6, small.memory_mb)
    assert large.minutes(1) > small.minutes(1)


def test_each_size_of_the_scaling_study_has_its_own_winners_inside_the_grids():
    config = load_config()
    for policy, grid in config.tuning.grids.items():
        points = [each for each in planned("scaling")[policy].points if each.setting == "tuned"]
        for point in points:
            size, options = int(point.value), point.cells[0].policy.options
            winners = config.settings["tuned"].size_policies.get(size) if size > 100 else None
            chosen = (winners or config.settings["tuned"].policies)[policy]
            assert bool(winners) == (size > 100) and chosen.items() <= options.items()
            assert all(min(grid[key]) < chosen[key] < max(grid[key]) for key in grid)
    jobs = [tuning_job(config, policy, 400) for policy in config.tuning.grids]
    assert len({(job.runs, len(job.needs.cells)) for job in jobs}) == 1


def test_anything_short_of_the_papers_scale_is_reduced():
    assert not is_reduced(load_config(), "main")
    assert not is_reduced(load_config(main(runs=300)), "main")
    for overrides in (main(runs=199), {"point": {"horizon": 5000}}, {"preset": "quick"}):
        assert is_reduced(load_config(overrides), "main")
    assert load_config({"preset": "quick"}).folder("results") == "results/quick"


def test_a_local_config_in_any_encoding_lies_between_the_shipped_one_and_the_preset(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("point: {seed: 5, horizon: 9}", encoding="utf-16")
    point = load_config({"preset": "quick"}).point
    assert (point.seed, point.horizon, point.size) == (5, 4000, 100)
