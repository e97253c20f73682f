"""Summarise a batch of rounds for a policy that knows the support, in one small block a person."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Flags, Floats, Integers, Words
from netbandit.compiling import helper, kernel
from netbandit.estimation.bits import count_ones, pack


@dataclass(frozen=True)
class RowLayout:
    """A layout says where each row's entries, and its square block of A'A, lie in flat arrays."""

    starts: Integers
    columns: Integers
    block_starts: Integers
    widest: int  # the most entries in a row

    @classmethod
    def of(cls, support: csr_array) -> Self:
        starts = support.indptr.astype(np.int64)
        widths = np.diff(starts)
        block_starts = np.concatenate([[0], np.cumsum(widths**2)])
        return cls(starts, support.indices.astype(np.int64), block_starts, int(widths.max()))

    @property
    def size(self) -> int:
        return len(self.starts) - 1


@dataclass
class RowMoments:
    """These sums pair each outcome with the actions on its support, over the rounds it was seen."""

    counts: Floats
    outcome_sums: Floats
    outcome_squares: Floats
    action_sums: Floats  # per entry of the support
    cross: Floats  # per entry of the support
    gram: Floats  # per pair of entries in a row

    @classmethod
    def zeros(cls, layout: RowLayout) -> Self:
        lengths = [layout.size] * 3 + [len(layout.columns)] * 2 + [int(layout.block_starts[-1])]
        return cls(*(np.zeros(length) for length in lengths))

    @classmethod
    def of(cls, layout: RowLayout, actions: Floats, outcomes: Floats) -> Self:
        moments = cls.zeros(layout)
        moments.add_rounds(layout, actions, outcomes)
        return moments

    def add_rounds(self, layout: RowLayout, actions: Floats, outcomes: Floats) -> None:
        """Add actions and outcomes, both as rounds by people. NaN marks a missing outcome."""
        by_person = np.array(outcomes.T, order="C")
        seen = ~np.isnan(by_person)
        by_person[~seen] = 0.0
        self.counts += seen.sum(axis=1)
        self.outcome_sums += by_person.sum(axis=1)
        self.outcome_squares += np.einsum("it,it->i", by_person, by_person)
        if not (np.abs(actions) == 1).all():
            _add_real_products(
                layout.starts,
                layout.columns,
                layout.block_starts,
                seen,
                np.array(actions.T, dtype=np.float32, order="C"),
                by_person,
                self.action_sums,
                self.cross,
                self.gram,
            )
            return
        treated = np.ascontiguousarray(actions.T > 0)
        _add_products(
            layout.starts,
            layout.columns,
            layout.block_starts,
            pack(treated),
            pack(seen),
            treated.view(np.uint8),
            by_person,
            self.action_sums,
            self.cross,
            self.gram,
        )

    def __iadd__(self, other: Self) -> Self:
        for sums, added in zip(self.arrays(), other.arrays(), strict=True):
            sums += added
        return self

    def arrays(self) -> tuple[Floats, ...]:
        """Return the fields in order, which is the form in which kernels take them."""
        return tuple(vars(self).values())


@helper
def add_action_block(
    treated: Words, seen: Words, columns: Integers, sums: Floats, block: Floats
) -> None:
    """Add the sums and A'A of some people's actions, over the rounds flagged in `seen`."""
    width = len(columns)
    count = 0
    for word in range(len(seen)):
        count += count_ones(seen[word])
    for p in range(width):
        first = treated[columns[p]]
        ones = 0
        for word in range(len(seen)):
            ones += count_ones(first[word] & seen[word])
        sums[p] += 2 * ones - count
        block[p * width + p] += count
        for q in range(p):
            second = columns[q]
            mismatches = 0
            for word in range(len(seen)):
                mismatches += count_ones((first[word] ^ treated[second, word]) & seen[word])
            block[p * width + q] += count - 2 * mismatches
            block[q * width + p] += count - 2 * mismatches


@kernel
def _add_products(
    starts: Integers,
    columns: Integers,
    block_starts: Integers,
    treated_bits: Words,
    seen_bits: Words,
    treated: Integers,
    outcomes: Floats,
    action_sums: Floats,
    cross: Floats,
    gram: Floats,
) -> None:
    """Add rounds of +-1 actions to `action_sums`, `cross` and `gram`, by counting bits."""
    for row in range(len(starts) - 1):
        first = starts[row]
        last = starts[row + 1]
        block = gram[block_starts[row] : block_starts[row + 1]]
        add_action_block(
            treated_bits, seen_bits[row], columns[first:last], action_sums[first:last], block
        )
        for entry in range(first, last):
            column = columns[entry]
            total = 0.0
            for t in range(outcomes.shape[1]):
                total += outcomes[row, t] * (2.0 * treated[column, t] - 1.0)
            cross[entry] += total


@kernel
def _add_real_products(
    starts: Integers,
    columns: Integers,
    block_starts: Integers,
    seen: Flags,
    actions: Floats,
    outcomes: Floats,
    action_sums: Floats,
    cross: Floats,
    gram: Floats,
) -> None:
    """Add rounds to `action_sums`, `cross` and `gram`, for actions that do not fit in a bit."""
    masked = np.empty(outcomes.shape[1])
    for row in range(len(starts) - 1):
        first = starts[row]
        width = starts[row + 1] - starts[row]
        block = gram[block_starts[row] : block_starts[row + 1]]
        for p in range(width):
            column = columns[first + p]
            total = 0.0
            product = 0.0
            for t in range(len(masked)):
                masked[t] = actions[column, t] * seen[row, t]
                total += masked[t]
                product += masked[t] * outcomes[row, t]
            action_sums[first + p] += total
            cross[first + p] += product
            for q in range(p + 1):
                other = columns[first + q]
                product = 0.0
                for t in range(len(masked)):
                    product += masked[t] * actions[other, t]
                block[p * width + q] += product
                block[q * width + p] = block[p * width + q]


@helper
def fill_normal_equations(
    starts: Integers,
    block_starts: Integers,
    moments: tuple[Floats, ...],
    row: int,
    kept: Integers,
    weight: float,
    matrix: Floats,
    vector: Floats,
) -> None:
    """Write one row's centred A'A into the lower triangle of `matrix`, and its A'y into `vector`.

    `kept` has the indices within the row of the entries to use, and `weight` multiplies A'A.
    """
    counts, outcome_sums, _, action_sums, cross, gram = moments
    sums = action_sums[starts[row] : starts[row + 1]]
    for p in range(len(kept)):
        mean = sums[kept[p]] / max(counts[row], 1.0)
        vector[p] = cross[starts[row] + kept[p]] - mean * outcome_sums[row]
        products = gram[block_starts[row] + kept[p] * len(sums) :]
        for q in range(p + 1):
            entry = np.uint64(kept[q])  # spares the check for a negative index
            matrix[p, q] = weight * (products[entry] - mean * sums[entry])
