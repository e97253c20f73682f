"""A user's policy or world is played as it is written, or refused with its line."""

import textwrap
import warnings

import numpy as np
import pytest

import netbandit
from netbandit import InputError, InputWarning
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.cost import cost

POINT = {"size": 8, "sparsity": 3, "signal": 0.5, "horizon": 120, "runs": 2}
TOP = """import numpy as np, netbandit
from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy
from netbandit.policies.nse import NSE
from netbandit.policies.thompson_fs import ThompsonFS
class Plain(netbandit.Policy):
    knows = ("support", "budget")
    def propose(self): return -np.ones(self.size)
    def observe(self, actions, outcomes): pass
class Batched(BatchedPolicy):
    knows = ("budget",)
    def learn(self, moments): pass
class Linear(netbandit.World):
    def outcomes(self, actions): return self.effects @ actions[-1] + self.rng.normal(size=self.size)
    def expected_total(self, action): return (self.effects @ action).sum()
"""
FIRST_METHOD = TOP.count("\n") + 2


@pytest.fixture
def mine(tmp_path):
    def write(base, *methods, folder="."):
        (tmp_path / folder).mkdir(exist_ok=True)
        body = textwrap.indent("\n".join(methods), "    ")
        (tmp_path / folder / "mine.py").write_text(f"{TOP}class Mine({base}):\n{body}\n")
        return f"{tmp_path / folder}/mine.py:Mine"

    return write


def regret(policy, **more):
    return netbandit.simulate(policy, **POINT | more).mean_regret


def plan(batch):
    return "Batched", f"def plan(self): return {batch}"


@pytest.mark.parametrize(
    ("base", "method", "words"),
    [
        ("Plain", "def propose(self): return -np.ones(8), 0.5", "gave a value of type tuple$"),
        ("Plain", "def propose(self): pass", "gave nothing$"),
        ("Plain", "def propose(self): return np.ones(8)", "treats 8 people, but the budget is 3"),
        ("Plain", "def propose(self, t): pass", r"must take \(self\)"),
        ("Plain", "def observe(self, outcomes): pass", r"\(self, actions, outcomes\)"),
        ("Plain", "def __init__(self, knowledge): pass", "must take"),
        ("Plain", "def __init__(self, *given): pass", r"super\(\).__init__"),
        (
            "Plain",
            "def propose(self): return -5 * np.ones(8)\ndef allows(self, a): return True",
            "not between -1 and",
        ),
        (*plan("Batch(9, -np.ones(8))"), "between 0 and 1 for each of the 8 people, not -1"),
        (*plan("Batch(9, np.full(8, np.nan))"), "not nan"),
        (*plan("Batch(9, np.ones(3))"), r"shape \(3,\)"),
        (*plan("Batch(0, np.ones(8))"), "1 or more whole rounds, not 0"),
        (*plan("(9, np.ones(8))"), "must give a Batch"),
        (*plan("Batch(9, np.ones(8), continuous=True)"), "the budget is 3"),
        (*plan("Batch(9, np.ones(8), gains=lambda n, rng: np.ones(8))"), "each round and person"),
        (
            "Batched",
            "def learn(self, m): self.played += 9\n" + plan("Batch(9, np.ones(8))")[1],
            "leave `played` alone",
        ),
    ],
)
def test_a_policys_slip_gets_one_message_with_its_line(mine, base, method, words):
    with pytest.raises(InputError, match=rf"mine.py, line {FIRST_METHOD}: Mine.\w+: .*{words}"):
        regret(mine(base, method), budget=3)


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("def best_total(self, budget): return 0.01", "is too low"),
        ("def best_total(self, budget): return np.nan", "finite"),
        ("def expected_total(self, action): return np.nan", "finite"),
        ("def expected_total(self, action): return action", "one number"),
        ("def outcomes(self, actions): return np.ones(3)", "each of 8 people"),
        ("def outcomes(self, actions): actions[-1] = 1", "read-only"),
        ("def outcomes(self, actions): self.effects.data *= 2", "read-only"),
    ],
)
def test_a_worlds_slip_gets_one_message_with_its_line(mine, method, words):
    with pytest.raises(InputError, match=rf"mine.py, line {FIRST_METHOD}: .*{words}"):
        regret("uniform", world=mine("Linear", method))


@pytest.mark.parametrize("base", ["NSE", "ThompsonFS"])
def test_an_overridden_method_of_one_of_our_policies_is_what_plays(mine, base):
    nobody = regret(mine("Plain", "pass"))
    assert regret(mine(base, "def propose(self): return -np.ones(8)")) == pytest.approx(nobody)
    with pytest.raises(InputError, match="ZeroDivisionError"):
        regret(mine(base, "def observe(self, actions, outcomes): 1 / 0"))


def test_editing_what_one_is_handed_changes_nothing_true(mine):
    effects = np.triu(np.arange(-30.0, 34).reshape(8, 8)) / 50
    given = {"effects": effects, "horizon": 50, "runs": 3}
    usual = netbandit.simulate(mine("Plain", "pass"), **given)
    edit = "def observe(self, a, y): self.knowledge.support.indices[:] = 0"
    np.testing.assert_array_equal(
        netbandit.simulate(mine("Plain", edit), **given).curves, usual.curves
    )
    doubling = "def __init__(self, x, *more): x.data *= 2; super().__init__(x, *more)"
    world, policy = mine("Linear", doubling, folder="world"), mine("Plain", "pass")
    np.testing.assert_allclose(
        netbandit.simulate(policy, world=world, **given).curves, 2 * usual.curves
    )


@pytest.mark.parametrize(
    "method",
    [
        "def propose(self):\n    import helper\n    return np.full(8, helper.SIGN)",
        "import helper\ndef propose(self): return np.full(8, self.helper.SIGN)",
    ],
)
def test_two_helpers_of_one_name_are_refused(mine, tmp_path, method):
    addresses = [mine("Plain", method, folder=folder) for folder in "ab"]
    for folder, sign in [("a", 1), ("b", -1)]:
        (tmp_path / folder / "helper.py").write_text(f"SIGN = {sign}")
    given = {"effects": np.eye(8), "horizon": 10, "runs": 1}
    assert netbandit.simulate(addresses[0], **given).mean_regret == 0
    with pytest.raises(InputError, match=r"b/helper.py and .*a/helper.py are both called helper"):
        netbandit.simulate(addresses[1], **given)
    assert netbandit.simulate(addresses[0], **given).mean_regret == 0


@pytest.mark.parametrize("policy", ["netc", "linucb", "uniform"])
@pytest.mark.parametrize("flips_at", [(100,), (100, 101)])
def test_a_world_whose_effects_flip_is_refused_even_if_they_flip_back(mine, policy, flips_at):
    outcomes = (
        f"def outcomes(self, actions):\n    if len(actions) in {flips_at}:\n"
        "        self.effects = -self.effects\n    return super().outcomes(actions)"
    )
    with pytest.raises(InputError, match=r"Mine.expected_total: .* after round 100\. .* must stay"):
        regret(policy, world=mine("Linear", outcomes))


@pytest.mark.parametrize(
    ("attribute", "note", "count"),
    [
        ("seen = []", "self.seen.append(1)", "len(self.seen)"),
        ("seen = []", "Mine.seen.append(1)", "len(self.seen)"),
        ("seen = {'all': []}", "self.seen['all'].append(1)", "len(self.seen['all'])"),
        ("seen = np.zeros(1)", "self.seen += 1", "self.seen[0]"),
    ],
)
def test_each_run_has_its_own_copy_of_what_the_class_holds(mine, attribute, note, count):
    propose = f"def propose(self): return np.full(8, 1 if {count} >= 3 else -1)"
    policy = mine("Plain", attribute, propose, f"def observe(self, a, y): {note}")
    result = netbandit.simulate(policy, effects=np.eye(8), horizon=10, runs=3)
    assert list(result.curves[:, -1]) == [3 * 2 * 8] * 3


def test_two_live_policies_do_not_share_a_list_of_their_class(mine):
    address = mine("Plain", "seen = []", "def observe(self, a, y): self.seen.append(1)")
    first, second = (netbandit.make_policy(address, np.eye(8)) for _ in range(2))
    first.update(np.ones(8), np.ones(8))
    assert (first.seen, second.seen) == ([1], [])


@pytest.mark.parametrize(
    ("methods", "warns"),
    [
        (["def propose(self): return np.random.choice([-1, 1], 8)"], True),
        (["seen = np.zeros(8)", "def observe(self, a, y): self.seen += y[0]"], False),
        (["seen = 0", "def observe(self, a, y): self.seen += y[0]"], False),
        (["def propose(self): return self.rng.choice([-1, 1], 8)"], False),
    ],
)
def test_a_run_that_does_not_repeat_gets_a_warning(mine, methods, warns):
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        regret(mine("Plain", *methods))
    assert ["same run twice" in str(each.message) for each in caught] == ([True] if warns else [])


def test_the_memory_estimate_counts_the_actions_that_a_users_world_is_shown(mine):
    world = mine("Linear", "def best_total(self, budget): return 1e9")
    needs = [
        cost(prepare_simulation("uniform", world=name, size=1000, horizon=100_000).case).memory_gb
        for name in (world, "paper")
    ]
    assert needs[0] - needs[1] == pytest.approx(1000 * 100_000 * 8 / 1e9)
