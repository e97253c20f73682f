"""`tune`, `solver_study` and `solver_check`, on tiny problems."""

import pandas as pd
import pytest
import yaml

import netbandit
from tests.workflow.harness import SMALL, Folder

pytestmark = pytest.mark.slow


def test_tuning_picks_the_candidate_with_the_least_regret_on_its_own_seed(tmp_path):
    grids = {
        "linucb": {"radius_scale": [0.5, 8], "ridge": [1]},
        "netc": {"exploration_rounds": [500, 60], "penalty": [0.03]},
        "nse": {"threshold_constant": [5, 0.2], "entry_cutoff": [1]},
        "nse-fs": {"threshold_constant": [0.3, 8], "smallest_batch": [16]},
    }
    folder = Folder(tmp_path)
    folder.configure(tuning={"runs": 3, "seed": 5, "grids": grids})
    folder.run("tune")
    chosen = yaml.safe_load((tmp_path / "results/studies/tuned.yaml").read_text())
    for policy, grid in grids.items():
        (key, values), (other, (fixed,)) = grid.items()
        candidates = [{key: value, other: fixed} for value in values]
        point = SMALL["point"] | {"runs": 3, "seed": 5}
        regrets = [netbandit.simulate(policy, **point, **each).mean_regret for each in candidates]
        best = candidates[regrets.index(min(regrets))]
        assert [w["options"] for w in chosen["winners"].values() if w["policy"] == policy] == [best]


def test_the_solver_study_stays_under_its_upper_bound(tmp_path):
    tiny = {"size": 3, "sparsity": 2, "runs": 2}
    names = ["gurobi", "exact_8", "exact_14", "box", "exact_box"]
    horizons = dict.fromkeys(names, tiny | {"horizon": 60})
    folder = Folder(tmp_path)
    folder.configure(
        point={"size": 6, "horizon": 60}, solver_study={"horizons": horizons, "states": 3}
    )
    folder.run("solver_study")
    states = pd.read_csv(tmp_path / "results/studies/solver_states.csv")
    assert len(states) == 3
    assert (states.search <= states.gurobi_binary + 1e-5).all()
    assert (states.gurobi_binary <= states.upper_bound + 1e-5).all()


def test_without_a_usable_licence_the_solver_check_says_so_and_ends_well(tmp_path):
    folder = Folder(tmp_path)
    folder.configure(solver_check={"sizes": [4], "states": 2, "lasso_rows": 2})
    (tmp_path / "gurobi.lic").write_text("EXPIRATION=2001-01-01\n")
    folder.environment["GRB_LICENSE_FILE"] = str(tmp_path / "gurobi.lic")
    folder.run("solver_check")
    rows = pd.read_csv(tmp_path / "results/studies/solver_check.csv", index_col="reference")
    assert rows.problems["Gurobi"] == 0 and "licence" in rows.note["Gurobi"]
    assert rows.problems["cvxpy"] == 2 and abs(rows.largest_gap["cvxpy"]) < 1e-4
