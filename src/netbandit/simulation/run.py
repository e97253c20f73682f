"""One run: a policy, a scenario and a run number in, a regret curve out."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.basics.loading import load, naming_users_line
from netbandit.simulation.environment import Environment
from netbandit.simulation.scenario import POLICY, Scenario


@dataclass(frozen=True)
class PolicySpec:
    """A policy as plain data, which a job can run without loading the registry."""

    name: str
    address: str
    player: str
    options: dict[str, Any]


class Run(NamedTuple):
    curve: Floats
    uniform_regret: float  # expected regret of random play on the same effects
    events: dict[str, int]

    @property
    def regret(self) -> float:
        return float(self.curve[-1])


def start_run(
    spec: PolicySpec, scenario: Scenario, run: int, matrix: csr_array | None = None
) -> tuple[Any, Environment]:
    """The policy and its environment, before the first round."""
    environment = scenario.environment(run, matrix)
    kind = load(spec.address)
    knowledge = environment.knowledge(scenario.horizon, kind.knows)
    policy = kind(knowledge, kind.Options(**spec.options), scenario.stream(run, POLICY))
    return policy, environment


def run_once(
    spec: PolicySpec, scenario: Scenario, run: int, matrix: csr_array | None = None
) -> Run:
    with naming_users_line():
        policy, environment = start_run(spec, scenario, run, matrix)
        curve = load(spec.player)(policy, environment, scenario.horizon)
        return Run(curve, scenario.horizon * environment.random_regret, dict(policy.events))
