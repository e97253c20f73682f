"""A layout says where each effect x[i, j, k] lies in the flat arrays that hold them all."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from netbandit.arrays import Floats, Integers

_DENSE_SHARE = 0.1  # of X's entries, past which a dense product is the faster
_CELLS_AT_ONCE = 2**20  # of the treatments, which grow eightfold as floats


class RowIndex(NamedTuple):
    """The effects on person i are the `widths[i]` entries from `firsts[i]` on."""

    firsts: Integers
    widths: Integers
    columns: Integers  # of every entry


@dataclass(frozen=True, eq=False)
class Layout:
    """Each effect is an entry of X, where column k d + j is person j's treatment k rounds ago.

    The entries of one row lie together.
    """

    size: int
    lags: int
    rows: Integers
    columns: Integers

    @property
    def width(self) -> int:
        return self.size * (self.lags + 1)

    @property
    def links_per_person(self) -> float:
        """Return the mean number of people who can affect a person, themselves included."""
        return len(self.rows) / self.size / (self.lags + 1)

    @cached_property
    def senders(self) -> Integers:
        """Return, for each effect, the person whose treatment has it."""
        return self.columns % self.size if self.lags else self.columns

    @cached_property
    def prior_classes(self) -> list[Integers]:
        """List the entries that share a prior: by lag, the own effects and then the spillovers."""
        is_own = self.rows == self.senders
        return [
            np.flatnonzero((self.columns // self.size == lag) & of_class)
            for lag in range(self.lags + 1)
            for of_class in (is_own, ~is_own)
        ]

    @cached_property
    def by_row(self) -> RowIndex:
        """Return an index of where the effects on each person lie."""
        starts = np.flatnonzero(np.diff(self.rows, prepend=-1))
        firsts = np.zeros(self.size, dtype=np.int64)
        firsts[self.rows[starts]] = starts
        return RowIndex(firsts, np.bincount(self.rows, minlength=self.size), self.columns)

    def entries_on(self, person: int) -> slice:
        first = self.by_row.firsts[person]
        return slice(first, first + self.by_row.widths[person])

    def columns_of(self, person: int) -> Integers:
        """Return the columns whose treatments can affect this person."""
        return self.columns[self.entries_on(person)]

    def entries_on_all(self, people: Integers) -> tuple[Integers, Integers]:
        """List every effect on these people, by its person's index in `people` and by its entry."""
        widths = self.by_row.widths[people]
        index = np.repeat(np.arange(len(people)), widths)
        starts = self.by_row.firsts[people] - widths.cumsum() + widths
        return index, np.arange(len(index)) + starts[index]

    def explained(self, treatments: Floats | Integers, effects: Floats) -> Floats:
        """Return X a for each round."""
        matrix = coo_array((effects, (self.rows, self.columns)), shape=(self.size, self.width))
        if len(effects) > _DENSE_SHARE * self.size * self.width:
            dense = matrix.toarray().T
            pieces = np.array_split(treatments, 1 + treatments.size // _CELLS_AT_ONCE)
            return np.concatenate([piece @ dense for piece in pieces])
        return np.ascontiguousarray((matrix @ treatments.T).T)
