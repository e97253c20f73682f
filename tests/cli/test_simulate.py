import json

import pytest

from tests.support import run_netbandit


def test_given_effects_fix_the_regret_of_random_play(tmp_path):
    (tmp_path / "x.csv").write_text("0.5,-2\n0,0.25\n")
    arguments = [
        "--policy",
        "uniform",
        "--effects",
        tmp_path / "x.csv",
        "--horizon",
        1000,
        "--runs",
        3,
    ]
    printed = json.loads(run_netbandit("simulate", *arguments, "--json").stdout)
    assert (printed["size"], printed["runs"]) == (2, 3)
    assert printed["mean_uniform_regret"] == pytest.approx(1000 * (0.5 + 1.75))
    assert printed["mean_regret"] == pytest.approx(2250, rel=0.1)
    assert printed["sd_regret"] > 0


@pytest.mark.parametrize(("action", "gain"), [(1, 2 * (0.1 + 0.7 + 0.2) - 2 * 0.25), (-1, 0)])
def test_the_gain_along_the_way_is_net_of_the_cost(tmp_path, action, gain):
    (tmp_path / "x.csv").write_text("0.1,0.7\n0,0.2\n")
    (tmp_path / "fixed.py").write_text(
        "import netbandit\nclass Fixed(netbandit.Policy):\n"
        f"    def propose(self): return [{action}, {action}]\n"
        "    def observe(self, actions, outcomes): pass\n"
    )
    printed = run_netbandit(
        "simulate",
        "--policy",
        "fixed.py:Fixed",
        "--effects",
        "x.csv",
        "--horizon",
        200,
        "--cost",
        0.25,
        cwd=tmp_path,
    ).stdout
    row = [line for line in printed.splitlines() if line.split()[:1] == ["fixed.py:Fixed"]][-1]
    assert row.split()[1:] == [f"{gain * rounds:.1f}" for rounds in (20, 50, 100, 200)]


def test_several_policies_give_a_table_and_a_plot(network, tmp_path):
    finished = run_netbandit(
        "simulate",
        "--policy",
        "netc,thompson-fs",
        "--policy",
        "nse",
        "--network",
        network,
        "--horizon",
        300,
        "--set",
        "exploration_rounds=50",
        "--plot",
        tmp_path / "plot.png",
    )
    assert all(
        word in finished.stdout for word in ["netc", "thompson-fs", "random play", "5 people"]
    )
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("simulate --policy nsee", "did you mean 'nse'"),
        ("simulate --setting last", "unknown setting 'last'"),
        ("simulate --policy netc --set penalty=-1", "netc.penalty: Input should be greater than 0"),
        ("simulate --policy nse --set penalty=1", "unknown key 'penalty'"),
        ("simulate --size 10", "sparsity 20 exceeds size 10"),
        ("simulate --runs 0", "runs: must be at least 1"),
        ("simulate --policy nse --size 100000", "would need about 1,201.1 GB"),
        ("simulate --policy uniform --size 2000000 --memory-limit 999", "2,000,000 people"),
        ("simulate --policy uniform --runs 900000 --memory-limit 1", "with 900,000 runs"),
        ("simulate --policy nse --memory-limit nan", "memory_limit_gb"),
        ("simulate --network absent.csv", "absent.csv: cannot be read"),
        ("recommend --network absent.csv --budget -1", "--budget: must be at least 0"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, cause):
    finished = run_netbandit(*arguments.split())
    assert (finished.returncode, finished.stdout) == (2, "")
    assert cause in finished.stderr
    assert len(finished.stderr.splitlines()) == 1
