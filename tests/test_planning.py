import pytest

from netbandit import InputError
from netbandit.replication.config_loading import load_config
from netbandit.replication.planning.plan import Plan
from netbandit.replication.planning.rows import is_reduced
from netbandit.replication.planning.sources import source_digests


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(**overrides):
    return Plan(load_config(overrides))


def blocks(*experiments, **overrides):
    planned = plan(**overrides)
    names = {name for each in experiments or planned.rows for name in planned.blocks_of(each)}
    return [planned.block(name) for name in sorted(names)]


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
        (main(point={"size": 50_000}), "would need about 60.8 GB"),
    ],
)
def test_bad_config_is_refused_by_name(overrides, message):
    with pytest.raises(InputError, match=message):
        plan(**overrides)


def test_runs_that_figures_or_settings_share_are_planned_once():
    three = {"settings": ["original", "stated", "tuned"]}
    shared = blocks(only=["main", "signal", "sparsity"], **main(**three))
    assert sum(block.runs for block in shared) == 3 * 4 * (200 + 500 + 500)
    thompson = {"experiments": {"beyond_main": {"policies": ["thompson", "thompson-fs"]}}}
    shared = blocks(only=["beyond_main"], **thompson)
    assert sum(block.runs for block in shared) == 2 * 2 * 100  # tuned has stated's model


def test_a_figure_needs_no_run_that_it_does_not_show():
    assert sum(block.runs for block in blocks("signal")) == 3 * 4 * 6 * 100
    assert sum(block.runs for block in blocks("size")) == 2 * 3 * 9 * 100


def test_one_run_a_job():
    single = blocks(only=["main"], runs_per_job=1, **main(runs=7, settings=["original", "stated"]))
    assert [block.runs for block in single] == [1] * (2 * 4 * 7)


def test_a_job_says_what_it_does():
    one = {"size": {"settings": ["stated"], "policies": ["nse"], "vary": {"size": [900]}}}
    labels = {block.label for block in blocks(only=["size"], runs_per_job=50, experiments=one)}
    assert labels == {f"NSE, Figure 2, d=900, runs {a} to {a + 49} (stated)" for a in (1, 51)}


def test_a_step_depends_on_all_that_it_imports_and_no_more():
    files = set(source_digests("replication/report/page.py", "policies/netc.py"))
    assert {"replication/report/report.css", "estimation/moments.py", "compiling.py"} <= files
    assert "replication/figures/style.py" in source_digests("replication/figures/scaling.py")
    assert not {"policies/nse.py", "replication/figures/style.py"} & files


def test_requests_grow_with_a_jobs_size():
    def block(size):
        one_run = main(runs=1, settings=["stated"], policies=["nse"], point={"size": size})
        return blocks(only=["main"], **one_run)[0]

    small, large = block(100), block(6000)
    assert large.memory_mb > 8 * 6000**2 / 1e6
    assert large.memory_mb > small.memory_mb
    assert large.minutes > small.minutes


def test_anything_short_of_the_papers_scale_is_reduced():
    assert not is_reduced(load_config(), "main")
    assert not is_reduced(load_config(main(runs=300)), "main")
    for overrides in (main(runs=199), {"point": {"horizon": 5000}}, {"preset": "quick"}):
        assert is_reduced(load_config(overrides), "main")
    assert plan(preset="quick").runs_folder == "results/quick/runs"


def test_a_local_config_in_any_encoding_lies_between_the_shipped_one_and_the_preset(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("point: {seed: 5, horizon: 9}", encoding="utf-16")
    point = load_config({"preset": "quick"}).point
    assert (point.seed, point.horizon, point.size) == (5, 4000, 100)
