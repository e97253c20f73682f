"""`tune`, `solver_study` and `solver_check`, on tiny problems."""

import json

import pandas as pd
import pytest
import yaml

import netbandit
from netbandit.policies.registry import PAPERS_POLICIES
from tests.support import example
from tests.workflow.harness import SMALL, SUMMARY, Folder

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


def test_winners_that_are_passed_back_give_a_tuned_figure(tmp_path):
    """These are the two commands of the page for a follow-up paper, as c3198dd has it."""
    (tmp_path / "mine.py").write_text(example("mine.py"))
    mine, folder = "mine.py:Mine", Folder(tmp_path)
    folder.configure(
        only=["main"],
        experiments={"main": {"runs": 2, "settings": ["tuned"], "policies": ["nse", mine]}},
        tuning={"runs": 1, "policies": [mine], "grids": {mine: {"rounds": [60, 599]}}},
    )
    folder.execute(folder.replicate("tune"))
    folder.execute(folder.replicate("fig1", "--configfile", "results/studies/tuned.yaml"))
    (file,) = tmp_path.glob("results/runs/main/mine*/*/cases.json")
    assert json.loads(file.read_bytes())["cases"][0]["options"] == {"rounds": 60}
    table = (tmp_path / "paper_figs/tuned/fig1_main.tex").read_text()
    assert r"{Mine}\textsuperscript{b} &" in table and r"{b}~Given constants" in table


WORLD = """
import netbandit
class Noisy(netbandit.World):
    def outcomes(self, actions):
        return self.effects @ actions[-1] + {noise} * self.rng.normal(size=self.size)
    def expected_total(self, action):
        return (self.effects @ action).sum()
"""


def test_a_search_is_part_of_the_run_and_is_repeated_when_its_world_is_edited(tmp_path):
    point = {"size": 6, "sparsity": 2, "signal": 0.5, "horizon": 300}
    world, grid = f"{tmp_path}/world.py:Noisy", [5, 20, 150]
    folder = Folder(tmp_path)
    folder.configure(
        only=["x"],
        experiments={
            "x": {"runs": 2, "policies": ["etc-ridge"], "point": point | {"world": world}}
        },
        tuning={
            "experiments": ["x"],
            "runs": 5,
            "grids": dict.fromkeys(PAPERS_POLICIES) | {"etc-ridge": {"exploration_rounds": grid}},
        },
    )

    def regret(rounds, **keywords):
        given = point | {"world": world, "exploration_rounds": rounds, **keywords}
        return netbandit.simulate("etc-ridge", **given).mean_regret

    winners = []
    for noise in (0.01, 2):
        (tmp_path / "world.py").write_text(WORLD.format(noise=noise))
        outcome = folder.run(SUMMARY, "results/constants.csv", cores=2)
        winners.append(min(grid, key=lambda rounds: regret(rounds, runs=5, seed=31415)))
        table = pd.read_csv(tmp_path / "results/constants.csv", index_col="option")
        assert list(table.loc["exploration_rounds", ["value", "source"]]) == [
            winners[-1],
            "searched",
        ]
        assert folder.summary.mean_regret.item() == pytest.approx(regret(winners[-1], runs=2))
        assert ("edge of its grid" in outcome.text) == (winners[-1] != 20)
    assert winners[0] != winners[1]
    (searched,) = (file for file in outcome.written if file.endswith("table.csv"))
    # A winner that is changed by hand repeats no search, changes no number, and is named.
    folder.run("tune")
    stored, before = (tmp_path / "results/studies/tuned.yaml").read_text(), folder.summary_bytes
    (tmp_path / "edited.yaml").write_text(stored.replace(f"rounds: {winners[-1]}", "rounds: 77"))
    outcome = folder.execute(folder.replicate(SUMMARY, "--configfile", "edited.yaml"))
    assert "etc-ridge at x is not used" in outcome.text
    assert searched not in outcome.written and folder.summary_bytes == before
    assert folder.run(SUMMARY, "--forcerun", "try_constants").simulated == {"etc-ridge"}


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
