"""What a change reruns, in a checkout whose path has a space."""

import os
import shlex
import shutil
import time

import pytest
import yaml

import netbandit
from netbandit.replication.storage import read_table
from tests.replication.helpers import OWN_POLICY
from tests.support import code_blocks, copy_examples, example
from tests.workflow.harness import SMALL, SUMMARY, Folder, copy_checkout

pytestmark = pytest.mark.slow

FIGURE = "paper_figs/stated/sweep.png"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    root = tmp_path_factory.mktemp("reruns")
    path = copy_checkout(root / "a checkout")
    folder = Folder(path, path / "Snakefile")
    assert folder.run().simulated == {"nse", "uniform"}
    shutil.copytree(path, root / "saved")
    return folder


@pytest.fixture
def checkout(finished):
    """Put back in the same place with the same timestamps, so nothing is compiled again."""
    shutil.rmtree(finished.path)
    shutil.copytree(finished.path.parent / "saved", finished.path)
    return finished


def edit(checkout, file, old, new):
    path = checkout.path / "src" / "netbandit" / file
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def assert_summary_is_that_of(checkout, runs, signals):
    summary = checkout.summary
    assert sorted(summary.signal) == sorted(2 * signals)
    for row in summary.itertuples():
        direct = netbandit.simulate(
            row.policy, runs=runs, **SMALL["point"] | {"signal": row.signal}
        )
        assert (row.runs, row.mean_regret) == (runs, pytest.approx(direct.mean_regret, rel=1e-10))


def test_a_second_run_does_nothing(checkout):
    outcome = checkout.run()
    assert "Nothing to be done" in outcome.text and not outcome.written


def test_touching_files_reruns_nothing(checkout):
    for name in ("src", "config", "workflow"):
        for file in (checkout.path / name).rglob("*"):
            os.utime(file)
    os.utime(checkout.snakefile)
    assert not checkout.run().written


def test_an_edit_counts_when_files_are_dated_three_hours_ahead(checkout):
    ahead = ["src", "results", "paper_figs"]
    before = (checkout.path / FIGURE).read_bytes()
    edit(checkout, "replication/looks.py", "tab:green", "black")
    shutil.rmtree(checkout.path / ".snakemake")  # as in a zip
    for file in (file for name in ahead for file in (checkout.path / name).rglob("*")):
        os.utime(file, (time.time() + 3 * 3600,) * 2)
    outcome = checkout.execute(checkout.replicate(FIGURE))
    assert "lay in the future" in outcome.text and (checkout.path / FIGURE).read_bytes() != before
    assert "1 figure" in outcome.text and "simulation" not in outcome.text


def test_a_change_of_style_redraws_and_simulates_nothing(checkout):
    before = (checkout.path / FIGURE).read_bytes()
    edit(checkout, "replication/looks.py", "tab:green", "black")
    outcome = checkout.run()
    assert {FIGURE, "results/report.html"} <= outcome.written and not outcome.blocks
    assert (checkout.path / FIGURE).read_bytes() != before


def test_a_policys_code_reruns_it_alone_even_without_snakemakes_records(checkout):
    before = checkout.summary.set_index(["policy", "signal"]).mean_regret
    shutil.rmtree(checkout.path / ".snakemake")
    edit(checkout, "policies/uniform.py", "0.5)", "0.9)")
    assert checkout.run(SUMMARY).simulated == {"uniform"}
    same = checkout.summary.set_index(["policy", "signal"]).mean_regret == before
    assert same["nse"].all() and not same["uniform"].any()


@pytest.mark.parametrize("records", [True, False])
def test_a_policys_constant_reruns_it_alone_and_is_named(checkout, records):
    before = checkout.summary.mean_regret
    if not records:
        shutil.rmtree(checkout.path / ".snakemake")
    checkout.configure(policies={"nse": {"threshold_constant": 0.1}})
    assert checkout.run(*([] if records else [SUMMARY])).simulated == {"nse"}
    assert not checkout.summary.mean_regret.equals(before)
    assert set(checkout.summary.changed) == {"nse.threshold_constant = 0.1"}
    report = (checkout.path / "results/report.html").read_text()
    assert ("text: nse.threshold_constant = 0.1" in report) == records


def test_titles_labels_and_the_code_that_starts_a_job_simulate_nothing(checkout):
    edit(checkout, "replication/looks.py", 'Look("NSE",', 'Look("Another",')
    edit(checkout, "replication/steps/running.py", "import gc", "import gc  # A comment.")
    checkout.configure(experiments={"sweep": {"title": "Figure 9: another"}})
    outcome = checkout.run(FIGURE)
    assert FIGURE in outcome.written and not outcome.blocks


def test_a_label_alone_reaches_the_figure_as_well_as_its_table(checkout):
    before = (checkout.path / FIGURE).read_bytes()
    checkout.configure(
        style={"labels": {"nse": "Another {setting}"}}, experiments={"sweep": {"title": "T^{2}"}}
    )
    assert not checkout.run(FIGURE).blocks
    assert r"Another \{setting\}" in (checkout.path / FIGURE).with_suffix(".tex").read_text()
    assert (checkout.path / FIGURE).read_bytes() != before


def test_a_name_does_not_decide_what_is_done_with_an_experiment(checkout):
    names = ["hard_summed_demo", "constant_effects", "beyond_me", "wrong_turn"]
    tiny = {"runs": 2, "policies": ["uniform"], "plot": "none"}
    checkout.configure(only=names, experiments=dict.fromkeys(names, tiny))
    planned = checkout.run("-n").text
    assert "Collecting the runs of hard_summed_demo" in planned and "study_" not in planned


def test_more_runs_cost_only_the_new_seeds_and_fewer_leave_nothing_stale(checkout):
    checkout.configure(experiments={"sweep": {"runs": 120}})
    new_blocks = checkout.run(SUMMARY).blocks
    assert sum(len(read_table(checkout.path / block)[0]) for block in new_blocks) == 2 * 2 * 20
    assert_summary_is_that_of(checkout, 120, [0.2, 0.4])

    checkout.configure(experiments={"sweep": {"runs": 70}})
    assert not checkout.run(SUMMARY).blocks
    assert_summary_is_that_of(checkout, 70, [0.2, 0.4])

    checkout.configure(experiments={"sweep": {"runs": 70, "vary": {"signal": [0.2, 0.8]}}})
    checkout.run(SUMMARY)
    assert_summary_is_that_of(checkout, 70, [0.2, 0.8])


def test_a_helper_in_the_folder_above_the_policy_counts(tmp_path):
    folder = Folder(tmp_path)
    (tmp_path / "policies").mkdir()
    above = "import pathlib, sys\nsys.path.insert(0, str(pathlib.Path(__file__).parents[1]))\n"
    policy = OWN_POLICY.replace("np.ones(self.size)", "np.full(self.size, helper.SIGN)")
    (tmp_path / "policies/mine.py").write_text(f"{above}import helper\n{policy}")
    folder.configure(experiments={"sweep": {"runs": 2, "policies": ["policies/mine.py:Mine"]}})
    regrets = []
    for sign in ("+1", "-1"):
        (tmp_path / "helper.py").write_text(f"SIGN = {sign}")
        folder.execute(folder.replicate(SUMMARY))
        regrets.append(folder.summary.mean_regret)
    # Treating everybody and treating nobody average to random play.
    assert list(sum(regrets) / 2) == pytest.approx(list(folder.summary.mean_uniform_regret))


def test_how_to_add_an_experiment(checkout):
    copy_examples(checkout.path / "examples")
    printed = code_blocks("docs/running.md", "sh", "## Changes")[0]
    _, *words = shlex.split(printed.replace(",friends", ""))  # the next test plays that one
    words.insert(words.index("--configfile") + 1, "small.yaml")  # keeps the download switched off
    outcome = checkout.execute([*checkout.replicate()[:5], *words])
    assert "paper_figs/tuned/denser.pdf" in outcome.written
    assert set(checkout.summary.sparsity) == {10, 30}
    assert "Regret on denser networks" in (checkout.path / "results/report.html").read_text()


def test_how_to_use_your_own_network(checkout):
    school = yaml.safe_load(example("experiments.yaml"))["experiments"]["friends"]
    school |= {"network": "friends.csv", "policies": ["nse"]}  # spares compiling in this copy
    checkout.configure(only=["school"], experiments={"school": school})
    for links, size in [("Ann,Bo\nBo,007\n", 3), ("Ann,Bo\nBo,007\nNA,Ann\n", 4)]:
        (checkout.path / "friends.csv").write_text("source,target\n" + links)
        assert checkout.run(SUMMARY).simulated == {"nse"}
        assert list(checkout.summary["size"]) == [size]

    # Storing the network again, from its new name, must not hide the change beside it.
    (checkout.path / "friends.csv").rename(checkout.path / "pupils.csv")
    school |= {"network": "pupils.csv", "runs": 3}
    checkout.configure(only=["school"], experiments={"school": school})
    assert not checkout.run(SUMMARY).blocks and list(checkout.summary.runs) == [3]


def test_how_to_add_a_figure(checkout):
    (line,) = code_blocks("docs/running.md", "text")
    (checkout.path / "src/netbandit/replication/figures/spread.py").write_text(example("spread.py"))
    start = "STUDY_FIGURES = {\n"
    edit(
        checkout, "../../workflow/rules/figures.smk", start, start + line.replace("denser", "sweep")
    )
    outcome = checkout.run()
    assert "paper_figs/spread.pdf" in outcome.written and not outcome.blocks
    assert 'alt="spread"' in (checkout.path / "results/report.html").read_text()


def test_how_to_write_a_faster_policy(checkout):
    policy = example("pooled.py")
    (checkout.path / "pooled.py").write_text(policy)
    name = "pooled.py:Pooled"
    checkout.configure(
        policies={name: {"rounds": 100}},
        experiments={"sweep": {"policies": ["nse", "uniform", name]}},
    )
    assert checkout.run(SUMMARY, FIGURE).simulated == {"pooled_py_Pooled"}
    rows = checkout.summary.query("policy == @name")
    assert len(rows) == 2 and (rows.mean_regret < 0.8 * rows.mean_uniform_regret).all()
