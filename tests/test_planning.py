import pytest

from netbandit import InputError
from netbandit.replication.config_loading import load_config
from netbandit.replication.planning.experiments import is_reduced
from netbandit.replication.planning.plan import Plan
from netbandit.replication.planning.village_data import VillageData
from netbandit.solvers.gurobi_licence import require_licence_for


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(**overrides):
    return Plan(load_config(overrides), VillageData())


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


def test_a_model_too_large_for_the_licence_is_explained_before_any_job():
    try:
        require_licence_for(300)
    except InputError:
        with pytest.raises(InputError, match=r"main: .* 301 variables is too large"):
            plan(policies={"linucb": {"solver": "gurobi"}}, **main(point={"size": 300}))
    else:
        pytest.skip("this Gurobi licence has no size limit")


def test_runs_that_figures_or_settings_share_are_planned_once():
    blocks = plan(only=["main", "signal", "sparsity"]).simulations.blocks.values()
    assert sum(block.runs for block in blocks) == 3 * 4 * (200 + 500 + 500)
    blocks = plan(only=["beyond_main"]).simulations.blocks.values()
    assert sum(block.runs for block in blocks) == 2 * 2 * 100  # tuned has stated's model


def test_one_run_a_job():
    blocks = plan(only=["main"], runs_per_job=1, **main(runs=7)).simulations.blocks.values()
    assert [block.runs for block in blocks] == [1] * (3 * 4 * 7)


def test_requests_grow_with_a_jobs_size():
    def block(size):
        one_run = main(runs=1, settings=["stated"], policies=["nse"], point={"size": size})
        return plan(only=["main"], **one_run).simulations.blocks.popitem()[1]

    small, large = block(100), block(6000)
    assert large.memory_mb > 8 * 6000**2 / 1e6
    assert large.memory_mb > small.memory_mb
    assert large.minutes > small.minutes


def test_anything_short_of_the_papers_scale_is_reduced():
    assert not is_reduced(load_config(), "main")
    assert not is_reduced(load_config(main(runs=300)), "main")
    for overrides in (main(runs=199), {"point": {"horizon": 5000}}, {"preset": "quick"}):
        assert is_reduced(load_config(overrides), "main")
    assert all("/quick/" in path for task in plan(preset="quick").tasks for path in task.outputs)


def test_a_local_config_in_any_encoding_lies_between_the_shipped_one_and_the_preset(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("point: {seed: 5, horizon: 9}", encoding="utf-16")
    point = load_config({"preset": "quick"}).point
    assert (point.seed, point.horizon, point.size) == (5, 4000, 100)
