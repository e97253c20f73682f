"""Define the base class of all policies, which propose actions and learn from what happened."""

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
    """Knowledge is all that a policy is told. A policy finds it in ``self.knowledge``.

    The simulator always fills `size` and `horizon`. Any other field is None unless the policy's
    class names it in ``knows``, as in ``knows = ("support", "budget")``.

    Attributes
    ----------
    size : int
        The number of people, d.
    horizon : int or None
        The number of rounds, T. A live programme may leave it open.
    support : scipy.sparse.csr_array, people by people
        The paper's S. Row i marks those whose treatment affects i.
    column_sizes : array of int
        How many people each person affects, which the paper calls rho.
    row_sparsity : int
        The largest number of people who affect one person, s.
    theta_norm : float
        The length of theta, the vector of each person's total effect.
    summed_noise : float
        The standard deviation of the noise in the sum of all outcomes.
    theta_bound : float
        The authors' bound on each total effect. It is infinite if there is none.
    budget : int or None
        The most people that the policy may treat in a round.
    groups : array of int, or None
        Each person's group, in a world whose groups share shocks.
    labels : sequence or None
        The people's names, in a live programme.
    calendar : callable or None
        In a live programme, it turns the names of rounds into the steps from each to the next.
    """

    size: int
    horizon: int | None = None
    support: csr_array | None = None
    column_sizes: Integers | None = None
    row_sparsity: int | None = None
    theta_norm: float | None = None
    summed_noise: float | None = None
    theta_bound: float | None = None
    budget: int | None = None
    groups: Integers | None = None
    labels: Sequence[Any] | None = None
    calendar: Callable[[Sequence[str]], Integers] | None = None

    @property
    def is_live(self) -> bool:
        """Tell whether people act on the policy's advice, and no simulator scores it."""
        return self.calendar is not None

    def need(self, name: str) -> Any:
        """Return the field of that name, and raise InputError if the policy was not told it."""
        value = getattr(self, name)
        if value is None:
            raise InputError(f"this policy must be told the {name}")
        return value


class Policy(ABC):
    """A Policy chooses whom to treat in each round, and learns from the outcomes.

    A subclass writes `propose` and `observe`. Callers use `propose` and `update`. Pass the class to
    `netbandit.simulate` or `netbandit.make_policy`, which construct it.

    Parameters
    ----------
    knowledge : Knowledge
        What the policy is told. The class attribute ``knows`` names the fields that it wants.
    options : Options
        An instance of the class's attribute ``Options``.
    rng : numpy.random.Generator
        The source of all randomness, so that a seed repeats the run.

    Attributes
    ----------
    knowledge, options, rng
        These are the parameters.
    size : int
        The number of people.
    budget : int or None
        The most people to treat in a round, if ``knows`` has "budget".
    played : int
        The number of rounds so far, which `update` counts.

    See Also
    --------
    netbandit.policies.batched.BatchedPolicy : A policy that is far quicker to simulate.

    Examples
    --------
    >>> import numpy as np, netbandit
    >>> class Greedy(netbandit.Policy):
    ...     score = 0
    ...
    ...     def propose(self):
    ...         if self.played < 50:
    ...             return self.rng.choice([-1, 1], self.size)
    ...         return np.where(self.score > 0, 1, -1)
    ...
    ...     def observe(self, actions, outcomes):
    ...         if self.played < 50:
    ...             self.score += outcomes.sum(axis=1) @ actions
    >>> result = netbandit.simulate(Greedy, size=5, sparsity=2, signal=2, horizon=500, runs=3)
    >>> result.mean_regret < result.mean_uniform_regret
    True
    """

    knows: ClassVar[tuple[str, ...]] = ()
    Options: ClassVar[type[Any]] = Options
    most_people: ClassVar[int | None] = None  # with more it is refused, or sits out a league's case
    bytes_per_outcome: ClassVar[float] = 0  # if it keeps the rounds that it is shown

    def __init__(self, knowledge: Knowledge, options: Any, rng: np.random.Generator) -> None:
        self.knowledge = knowledge
        self.size = knowledge.size
        self.budget = knowledge.budget
        self.options = options
        self.rng = rng
        self.played = 0
        self.events: Counter[str] = Counter()  # stored with the run, such as solver time-outs

    @abstractmethod
    def propose(self) -> Floats:
        """Return the next round's action: +1 for each person to treat and -1 for the others."""

    def update(self, actions: ArrayLike, outcomes: ArrayLike) -> None:
        """Learn from one round, or from several.

        Parameters
        ----------
        actions : array or table
            +1 for treated and -1 for untreated. One round is a vector, and several are rounds by
            people. A table with labels is matched to the network's people.
        outcomes : array or table
            The outcomes, in the same shape. NaN marks a missing one, which not all policies take.
        """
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
        """Tell whether this policy can play these actions. Most take +1 and -1 only."""
        return bool((np.abs(actions) == 1).all())

    @abstractmethod
    def observe(self, actions: Floats, outcomes: Floats) -> None:
        """Learn from rounds that `update` has checked. Both arrays are rounds by people."""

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
        """Tell whether a run with these options holds a Gurobi licence."""
        return False

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        """Estimate roughly how long a run takes, which sizes jobs and their cluster requests.

        `row_width` is the typical number of people who affect one person.
        """
        return horizon * (2e-5 + 1e-8 * size * row_width)

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        """Return a generous bound on a run's working memory."""
        return 120.0 * size**2


def sign(values: Floats) -> Floats:
    """Return the paper's sign of each value, with sign(0) = +1."""
    return np.where(values >= 0, 1.0, -1.0)


def within_budget(gains: Floats, budget: int | None) -> Floats:
    """Treat those with a positive gain, or only the `budget` largest. Rows are rounds."""
    action = np.where(gains > 0, 1.0, -1.0)
    if budget is not None:
        np.put_along_axis(action, np.argsort(-gains, kind="stable")[..., budget:], -1.0, axis=-1)
    return action
