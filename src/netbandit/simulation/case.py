"""A case is all that fixes a run but its seed. This module defines one and plays it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.basics import boundary
from netbandit.basics.class_attributes import fresh_containers
from netbandit.basics.loading import Address, file_at, is_user_code, is_user_file, load
from netbandit.basics.mappings import as_json, digest
from netbandit.basics.user_code import check_late_imports, naming_users_line
from netbandit.basics.validation import validated_options
from netbandit.compiling import working_seconds
from netbandit.simulation.environment import Environment
from netbandit.simulation.measures import take_measures
from netbandit.simulation.scenario import POLICY, Scenario
from netbandit.simulation.timing import policy_seconds


@dataclass(frozen=True)
class Case:
    setting: str
    varied: dict[str, Any]  # the value of each key that the experiment varies
    policy: str
    options: dict[str, Any]  # all of the policy's, with its defaults
    scenario: Scenario
    matrix_file: str | None  # holds the network or the effects, if they are given
    address: Address  # of the policy's class
    loop: str  # the address of the function that plays it
    row_width: float  # root mean square of the entries in a row of X; it only sizes jobs
    widest_row: float = 0.0  # the most entries in a row of X; an estimate where X is drawn
    measures: list[str] = field(default_factory=list)  # names, or FILE.py:function
    timed: bool = False  # whether a run is played once more, to time the policy on real rounds
    search: str = ""  # the digest of the search whose winner gives the options

    def as_json(self) -> dict[str, Any]:
        return as_json({member.name: getattr(self, member.name) for member in fields(self)})

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        typed: dict[str, Any] = values | {"scenario": Scenario(**values["scenario"])}
        return cls(**typed)

    @cached_property
    def key(self) -> str:
        """Return a digest that is equal for cases with the same runs, as when settings agree."""
        without_effect = dict.fromkeys(["setting", "varied", "measures", "timed"])
        return digest(self.as_json() | without_effect)

    @property
    def users_code(self) -> list[Address]:
        """Return the addresses of all that a user wrote for this case, such as its world."""
        scenario = self.scenario
        addresses = [self.address, scenario.world, scenario.network_model, *self.measures]
        return list(filter(is_user_code, addresses))

    @cached_property
    def sums_are_enough(self) -> bool:
        """Tell whether the policy is handed directly drawn sums, and no single outcomes.

        That is far quicker, and leaves it no rounds to keep. The simulator and the estimate of a
        run's cost both go by this.
        """
        policy_class = load(self.address)
        scenario = self.scenario
        has_wrong_links = bool(scenario.missing_links or scenario.false_links)
        if not scenario.is_papers_world or (has_wrong_links and "support" in policy_class.knows):
            return False
        return bool(policy_class.learns_from_sums(self.typed_options, self.widest_row))

    def environment(self, seed: int, matrix: csr_array | None) -> Environment:
        return self.scenario.environment(seed, matrix, self.sums_are_enough)

    @property
    def typed_options(self) -> Any:
        """Return a fresh copy of the options, as an instance of the policy's own `Options`."""
        return validated_options(load(self.address).Options, deepcopy(self.options), self.policy)


class Run(NamedTuple):
    curve: Floats
    uniform_regret: float  # expected regret of random play on the same effects
    events: dict[str, int]
    seconds: float  # without making the world, and without compiling
    measures: Mapping[str, float] = {}  # by name

    @property
    def regret(self) -> float:
        return float(self.curve[-1])


def start(case: Case, seed: int, matrix: csr_array | None = None) -> tuple[Any, Environment]:
    """Return the policy and its environment as they are before the first round."""
    environment = case.environment(seed, matrix)
    return _new_policy(case, seed, environment), environment


def _new_policy(case: Case, seed: int, environment: Environment) -> Any:
    """Construct the case's policy, with what it may know and with its own random stream."""
    policy_class = load(case.address)
    rng = case.scenario.stream(seed, POLICY)
    knowledge = environment.knowledge(case.scenario.horizon, policy_class.knows)
    return boundary.construct(policy_class, knowledge, case.typed_options, rng)


@contextmanager
def one_run_of(case: Case) -> Iterator[None]:
    """Surround a run, so that a user's classes start afresh and their errors name their line."""
    addresses = case.users_code
    classes = [loaded for loaded in map(load, addresses) if isinstance(loaded, type)]
    try:
        with naming_users_line(), fresh_containers(classes):
            yield
    finally:
        check_late_imports(
            [file_at(str(address)) for address in addresses if is_user_file(address)]
        )


def play(case: Case, seed: int, matrix: csr_array | None = None) -> Run:
    """Play one run of the case. `matrix` is its network or effects, if those are given."""
    with one_run_of(case):
        loop = load(case.loop)
        horizon = case.scenario.horizon
        environment = case.environment(seed, matrix)
        started = working_seconds()
        policy = _new_policy(case, seed, environment)
        curve = loop(policy, environment, horizon, learns_last_batch=bool(case.measures))
        seconds = working_seconds() - started
        uniform_regret = horizon * environment.random_regret
        events = dict(policy.events)
        measures = take_measures(case.measures, policy, environment)
    del policy  # or the timed run would need as much memory again
    if case.timed:
        seconds = _time_on_real_rounds(case, seed, matrix)
    return Run(curve, uniform_regret, events, seconds, measures)


def _time_on_real_rounds(case: Case, seed: int, matrix: csr_array | None) -> float:
    """Return the policy's seconds in a run of its own, so that timing changes no regret."""
    with one_run_of(case):
        environment = case.scenario.environment(seed, matrix)
        new_policy = partial(_new_policy, case, seed, environment)
        return policy_seconds(new_policy, environment, case.scenario.horizon)
