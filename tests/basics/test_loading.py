"""A policy, a network model or a world in a user's own file, named as FILE.py:Name."""

import importlib
import json
import pickle
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import netbandit
from netbandit.cli.app import app
from netbandit.policies.nse import NSE
from tests.support import code_blocks, example

HOW_TO = "docs/your-policy.md"
SMALL = {"size": 12, "sparsity": 4, "signal": 0.5, "horizon": 300, "runs": 3}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # so that it is put back
    for name in ("mine.py", "worlds.py", "pooled.py"):
        Path(name).write_text(example(name))


def edit(file, old, new):
    text = Path(file).read_text()
    assert old in text
    Path(file).write_text(text.replace(old, new))


def test_the_example_of_a_policy_by_rounds_learns():
    result = netbandit.simulate("mine.py:Mine", rounds=60, **SMALL)
    assert result.mean_regret < 0.5 * result.mean_uniform_regret


def test_the_how_tos_world_is_played_against_its_enumerated_best():
    words = shlex.split(code_blocks(HOW_TO, "sh", "reply.tex")[0].replace("\\\n", ""))[1:]
    printed = CliRunner().invoke(app, [*words, "--json", "--runs", "2"], catch_exceptions=False)
    for record in json.loads(printed.stdout)["policies"]:
        assert 0 < record["mean_regret"] < 0.8 * record["mean_uniform_regret"]
    random = netbandit.simulate("uniform", world="worlds.py:Saturating", **SMALL)
    assert random.mean_regret == pytest.approx(random.mean_uniform_regret, rel=0.05)


def test_a_linear_world_of_ones_own_gives_the_papers_regret():
    edit("worlds.py", "np.tanh(", "(")
    own, papers = (
        netbandit.simulate("mine.py:Mine", world=world, **SMALL)
        for world in ("worlds.py:Saturating", "paper")
    )
    assert own.mean_regret == pytest.approx(papers.mean_regret)
    assert own.mean_uniform_regret == pytest.approx(papers.mean_uniform_regret)


def test_a_network_function_is_given_the_size_and_its_options():
    Path("nets.py").write_text(
        "import networkx\ndef ring(size, rng, reach: int = 1):\n"
        "    return networkx.circulant_graph(size, range(1, reach + 1))\n"
    )
    ring = {"network": "nets.py:ring", "size": 12, "horizon": 300, "runs": 1}
    with pytest.warns(netbandit.InputWarning, match="the sparsity given is not used"):
        result = netbandit.simulate("nse", network_options={"reach": 2}, sparsity=4, **ring)
    assert result.case.scenario.effects(0).nnz == 12 * 5
    with pytest.raises(netbandit.InputError, match="reech"):
        netbandit.simulate("nse", network_options={"reech": 2}, **ring)


def test_an_edit_to_a_local_module_is_seen_at_once():
    Path("constants.py").write_text("ROUNDS = 10")
    edit("mine.py", "self.options.rounds", "ROUNDS")
    edit("mine.py", "import netbandit", "import netbandit\nfrom constants import ROUNDS")
    before = netbandit.simulate("mine.py:Mine", **SMALL).mean_regret
    edit("constants.py", "10", "90")
    assert netbandit.simulate("mine.py:Mine", **SMALL).mean_regret != before


def rounds_from_a_helper(statement, rounds):
    Path("constants.py").write_text("ROUNDS = 10")
    Path("helper.py").write_text("from constants import ROUNDS")
    edit("mine.py", "self.options.rounds", rounds)
    edit("mine.py", "import netbandit", f"import netbandit\n{statement}")


def regret(policy="mine.py:Mine", **options):
    return netbandit.simulate(policy, **SMALL, **options).mean_regret


@pytest.mark.parametrize(
    ("statement", "rounds"),
    [("import helper", "helper.ROUNDS"), ("from helper import ROUNDS", "ROUNDS")],
)
def test_what_a_notebook_sets_in_a_helper_or_edits_there_takes_effect(statement, rounds):
    expected = {count: regret(rounds=count) for count in (20, 30, 90)}
    rounds_from_a_helper(statement, rounds)
    helper = importlib.import_module("helper")
    for count in (20, 30):
        helper.ROUNDS = count
        assert regret() == expected[count]
    edit("mine.py", "score = 0", "score = 0.0")
    assert regret() == expected[30]
    edit("constants.py", "10", "90")
    assert regret() == expected[90]


def test_a_policy_can_still_be_pickled_after_its_file_has_run_again():
    first = netbandit.make_policy("mine.py:Mine", np.eye(3))
    edit("mine.py", "score = 0", "score = 1")
    assert netbandit.make_policy("mine.py:Mine", np.eye(3)).score == 1
    assert pickle.loads(pickle.dumps(first)).score == 0


def test_a_file_among_libraries_is_still_the_users():
    Path("site-packages").mkdir()
    address = f"{shutil.move('mine.py', 'site-packages')}:Mine"
    expected = regret(address, rounds=20)
    edit("site-packages/mine.py", "= 100", "= 20")
    assert regret(address) == expected
    edit("site-packages/mine.py", "self.played", "self.plaid")
    with pytest.raises(netbandit.InputError, match=r"mine.py, line \d+: AttributeError"):
        regret(address)


def test_an_error_in_a_helper_names_its_line_and_can_be_mended():
    rounds_from_a_helper("import helper", "helper.ROUNDS")
    before = regret()
    edit("constants.py", "10", "1 / 0")
    with pytest.raises(netbandit.InputError, match=r"constants.py, line 1: ZeroDivisionError"):
        regret()
    edit("constants.py", "1 / 0", "10")
    assert regret() == before


@pytest.mark.parametrize(
    ("old", "new", "keywords", "cause"),
    [
        ("import netbandit", "import netbandit)", {}, r"mine.py, line \d: SyntaxError"),
        ("self.played", "self.plaid", {}, r"mine.py, line \d+: AttributeError"),
        ("class Mine", "class Yours", {}, "defines no 'Mine'; it has .*Yours"),
        ("def observe", "def learn", {}, "lacks the method observe"),
        ("[-1, 1]", "[0, 1]", {}, "Mine.propose"),
        ("", "", {"rounds": "many"}, "Mine.rounds"),
        ("", "", {"runds": 5}, "runds"),
        ("", "", {"budget": 3}, "mine.py:Mine cannot obey a budget"),
        ('("support",)', '("support", "budget")', {"budget": 3}, "but the budget is 3"),
        ("", "", {"world": "worlds.py:Saturating", "size": 40}, "best_total"),
        ("", "", {"world": "mine.py:Mine"}, "is not a world"),
        ("", "", {"network": "absent.py:f"}, "absent.py: cannot be read"),
    ],
)
def test_a_fault_gets_one_message_that_names_it(old, new, keywords, cause):
    edit("mine.py", old, new)
    with pytest.raises(netbandit.InputError, match=cause):
        netbandit.simulate("mine.py:Mine", **SMALL | keywords)


def test_a_network_function_without_a_sparsity_takes_any_size():
    Path("nets.py").write_text("import numpy\ndef alone(size, rng): return numpy.eye(size)")
    result = netbandit.simulate("nse", network="nets.py:alone", size=12, horizon=50, runs=1)
    assert result.case.scenario.effects(0).nnz == 12
    with pytest.warns(netbandit.InputWarning, match="sparsity given is not used"):
        netbandit.simulate("nse", network="nets.py:alone", **SMALL)


UNPICKLE = """import pickle, sys
pickle.dump(pickle.load(sys.stdin.buffer).propose(), sys.stdout.buffer)"""


@pytest.mark.parametrize(
    "name", ["mine.py:Mine", "pooled.py:Pooled", "thompson-plain", "thompson-fs"]
)
def test_a_policy_goes_on_in_another_process_and_folder(name):
    policy = netbandit.make_policy(name, np.ones((30, 30)), seed=1, horizon=50)
    policy.update(policy.propose(), np.arange(30))
    policy.propose()
    netbandit.simulate("uniform", world="worlds.py:Saturating", **SMALL)  # loads another file
    command = [sys.executable, "-c", UNPICKLE]
    printed = subprocess.check_output(command, input=pickle.dumps(policy), cwd="..")
    np.testing.assert_array_equal(pickle.loads(printed), policy.propose())


def test_a_class_plays_as_its_file_or_its_name_does():
    notebook = {"__name__": "__main__"}
    exec(Path("mine.py").read_text(), notebook)
    for kind, name, options in [
        (notebook["Mine"], "mine.py:Mine", {"rounds": 60}),
        (NSE, "nse", {}),
    ]:
        given, named = (
            netbandit.simulate(each, setting="tuned", **options, **SMALL) for each in (kind, name)
        )
        np.testing.assert_array_equal(given.curves, named.curves)
    assert isinstance(netbandit.make_policy(notebook["Mine"], np.eye(3)), notebook["Mine"])
    with pytest.raises(netbandit.InputError, match="dict: is not a policy"):
        netbandit.simulate(dict)
