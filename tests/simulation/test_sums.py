"""The memory guard counts a policy's rounds exactly where the simulator shows it rounds."""

from dataclasses import replace

import networkx
import numpy as np
import pytest

import netbandit
from netbandit.policies.thompson_fs import ThompsonFS
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.case import start
from netbandit.simulation.cost import cost
from netbandit.simulation.play import play

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")


class Watchful(ThompsonFS):
    def observe(self, actions, outcomes):
        super().observe(actions, outcomes)


class Renamed(ThompsonFS):
    pass


@pytest.mark.parametrize(
    ("policy", "keywords", "gets_rounds"),
    [
        ("thompson-fs", {}, False),
        ("thompson-fs", {"noise_scale": 2}, False),
        ("thompson-fs", {"world_options": {"movement": "none"}}, False),
        ("thompson-fs", {"carry_over": 1}, True),
        ("thompson-fs", {"groups": [0, 1] * 50}, True),
        ("thompson-fs", {"world": "season"}, True),
        ("thompson-fs", {"missing_links": 0.1}, True),
        ("thompson-fs", {"network": networkx.star_graph(160)}, True),
        ("thompson-fs", {"network": "preferential_attachment", "size": 400}, True),
        ("thompson", {"missing_links": 0.1}, False),
        ("thompson", {"noise": "student_t3"}, True),
        (Watchful, {}, True),
        (Renamed, {}, False),
    ],
)
def test_the_cost_and_the_simulator_agree(policy, keywords, gets_rounds):
    prepared = prepare_simulation(policy, horizon=8, **keywords)
    case = prepared.case
    played, environment = start(case, 0, prepared.matrix)
    play(played, environment, 8)
    assert bool(played.history.panel.count) == gets_rounds
    longer = replace(case, scenario=replace(case.scenario, horizon=10**6 + 8))
    bytes_per_outcome = (cost(longer).memory_gb - cost(case).memory_gb) * 1e3 / played.size
    assert bytes_per_outcome == pytest.approx(played.bytes_per_outcome * gets_rounds)


def test_a_run_whose_rounds_would_fill_the_memory_is_refused():
    with pytest.raises(netbandit.InputError, match=r"would need about 16\d\.\d GB"):
        netbandit.simulate("thompson-fs", horizon=2 * 10**7, carry_over=1, runs=1)


def test_a_batch_is_planned_with_the_budget_as_a_round_is():
    rng = np.random.default_rng(0)
    treated = rng.random((50, 70)) < 0.2
    policy = netbandit.make_policy("thompson-fs", np.eye(70), horizon=60, budget=5)
    policy.update(np.where(treated, 1, -1), rng.random(treated.shape) < 0.01 + 0.2 * treated)
    frequencies = np.mean(policy.batch.draw(20_000, rng) > 0, axis=0)
    np.testing.assert_allclose(frequencies, policy.probabilities(), atol=0.012)
