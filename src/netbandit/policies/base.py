"""What every policy is: it proposes an action and is updated with what happened."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from annotated_types import Ge, Gt, Lt
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers
from netbandit.basics.options import Options
from netbandit.errors import InputError
from netbandit.networks.alignment import rounds_in_order

Positive = Annotated[float, Gt(0)]
Count = Annotated[int, Ge(1)]
Probability = Annotated[float, Gt(0), Lt(1)]


@dataclass(frozen=True)
class Knowledge:
    """All that a policy is told. The simulator fills only the fields in `Policy.knows`."""

    size: int  # d
    horizon: int | None = None  # T
    support: csr_array | None = None  # S: row i marks those whose treatment affects i
    column_sizes: Integers | None = None  # rho
    row_sparsity: int | None = None  # s
    theta_norm: float | None = None
    summed_noise: float | None = None  # standard deviation of the summed outcome's noise
    theta_bound: float | None = None  # the authors' box on each theta_j; infinite if there is none
    budget: int | None = None  # a policy that asks for it treats at most this many
    groups: Integers | None = None  # who shares shocks with whom, where the world has groups
    labels: Sequence[Any] | None = None  # the people's, in a live experiment
    # In a live experiment, this turns the names of rounds into the steps from each to the next.
    calendar: Callable[[Sequence[str]], Integers] | None = None

    @property
    def is_live(self) -> bool:
        """Whether people act on the policy's advice, and no simulator scores it."""
        return self.calendar is not None

    def need(self, name: str) -> Any:
        value = getattr(self, name)
        if value is None:
            raise InputError(f"this policy must be told the {name}")
        return value


class Policy(ABC):
    knows: ClassVar[tuple[str, ...]] = ()
    Options: ClassVar[type[Any]] = Options
    most_people: ClassVar[int | None] = None  # with more it is refused, or sits out a league's case
    bytes_per_outcome: ClassVar[float] = 0  # if it keeps the rounds that it is shown

    def __init__(self, knowledge: Knowledge, options: Any, rng: np.random.Generator) -> None:
        self.knowledge, self.size, self.budget = knowledge, knowledge.size, knowledge.budget
        self.options = options
        self.rng = rng
        self.played = 0
        self.events: Counter[str] = Counter()  # stored with the run, such as solver time-outs

    @abstractmethod
    def propose(self) -> Floats:
        """The next round's action: +1 to treat a person, -1 not to."""

    def update(self, actions: ArrayLike, outcomes: ArrayLike) -> None:
        """Learn from one round (two vectors) or several (two arrays of rounds by people)."""
        played, seen = rounds_in_order(self.knowledge.labels, actions=actions, outcomes=outcomes)
        if played.shape != seen.shape or played.shape[1:] != (self.size,):
            raise InputError(
                f"actions and outcomes must each hold {self.size} values a round, "
                f"but have the shapes {played.shape} and {seen.shape}"
            )
        if np.isinf(seen).any():
            raise InputError("an outcome is infinite")
        if not self.allows(played):
            raise InputError("an action must be +1 (treated) or -1 (not treated)")
        if len(played):
            before = self.played
            self.observe(played, seen)
            self.played = before + len(played)

    def allows(self, actions: Floats) -> bool:
        return bool((np.abs(actions) == 1).all())

    @abstractmethod
    def observe(self, actions: Floats, outcomes: Floats) -> None:
        """`update` after its checks: both are arrays of rounds by people."""

    def theta_estimate(self) -> Floats | None:
        """Return the policy's own estimate of theta, or None if it has none.

        theta_j is column sum j of X: half of what treating j, and not leaving them untreated, adds
        to the total outcome.
        """
        return None

    @classmethod  # noqa: B027
    def check_can_run(cls, options: Any, size: int) -> None:
        """Raise InputError if a solver is missing or cannot take this size."""

    @classmethod
    def learns_from_sums(cls, options: Any, widest_row: float) -> bool:
        """Tell whether the policy can do without single outcomes, and learn from their sums.

        `widest_row` is the largest number of people who can affect one person.
        """
        return False

    @classmethod
    def uses_gurobi(cls, options: Any) -> bool:
        """Whether a run holds a licence."""
        return False

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        """A rough cost, which sizes jobs and their cluster requests."""
        return horizon * (2e-5 + 1e-8 * size * row_width)

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        """A generous bound on working memory."""
        return 120.0 * size**2


def sign(values: Floats) -> Floats:
    """The paper's sign, with sign(0) = +1."""
    return np.where(values >= 0, 1.0, -1.0)


def within_budget(gains: Floats, budget: int | None) -> Floats:
    """Treat those with a positive gain, or only the `budget` largest. Rows are rounds."""
    action = np.where(gains > 0, 1.0, -1.0)
    if budget is not None:
        np.put_along_axis(action, np.argsort(-gains, kind="stable")[..., budget:], -1.0, axis=-1)
    return action
