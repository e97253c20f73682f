"""A history as the fit keeps it, and the sums over it that the rounds' levels need.

A person's outcome is their origin, plus their loading times their group's level in that round,
plus what the regression explains.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.arrays import Flags, Floats, Integers
from netbandit.compiling import kernel

_DENSE_SHARE = 0.1  # of X's entries, past which a dense product is the faster
_CELLS_AT_ONCE = 2**20  # of the actions, which grow eightfold as floats


def evenly_spaced(count: int, most: int) -> list[int]:
    """The places of a sample of at most so many."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


class Entries(NamedTuple):
    """Each effect's place in X. Those of one row lie together, from `firsts` on."""

    rows: Integers
    columns: Integers
    firsts: Integers
    widths: Integers


class PersonSums(NamedTuple):
    """Over a person's used rounds: of the adjusted outcome y, and of their group's level."""

    y: Floats
    y_y: Floats
    y_level: Floats
    level: Floats
    level_level: Floats


class Rounds:
    def __init__(
        self,
        rows: Integers,
        columns: Integers,
        groups: Integers,
        lags: int,
        persistence: float = 0.0,
    ) -> None:
        """`persistence` is the share of the round before that was taken off each round."""
        self.persistence, self._action_type = persistence, np.float32 if persistence else np.int8
        self.size = size = len(groups)
        self.groups, self.group_count, self.width = groups, int(groups.max()) + 1, size * (lags + 1)
        firsts, starts = np.zeros(size, dtype=np.int64), np.flatnonzero(np.diff(rows, prepend=-1))
        firsts[rows[starts]] = starts
        self.entries = Entries(rows, columns, firsts, np.bincount(rows, minlength=size))
        # Effects of one treatment on one group meet the levels together.
        pairs, self.pair_of = np.unique(groups[rows] * self.width + columns, return_inverse=True)
        self.pair_groups, self.pair_columns = np.divmod(pairs, self.width)
        self._pair_firsts = np.searchsorted(self.pair_groups, np.arange(self.group_count + 1))
        self._members = csr_array((np.ones(size), (groups, np.arange(size))))
        self.actions: Any = np.empty((0, self.width), dtype=self._action_type)
        self.outcomes: Floats = np.empty((0, size))  # zero where missing
        self.seen: Flags = np.empty((0, size), dtype=bool)
        self.used: Flags = self.seen  # seen, and not wild
        self.levels: Floats = np.empty((0, self.group_count))
        self.origins: Floats = np.full(size, np.nan)
        self.loadings: Floats = np.ones(size)
        self.action_sums, self.action_squares = np.zeros((2, self.width))
        self.count = 0
        self._waiting: list[tuple[Integers, Floats, Flags, Flags, Floats]] = []

    def add(self, actions: Floats, outcomes: Floats, used: Flags, levels: Floats) -> None:
        seen = ~np.isnan(outcomes)
        zeroed = np.ascontiguousarray(np.where(seen, outcomes, 0))
        small: Any = actions.astype(self._action_type, order="C")
        self._waiting.append((small, zeroed, seen, used, levels))
        self.action_sums += actions.sum(axis=0)
        self.action_squares += np.square(small).sum(axis=0)
        self.count += len(actions)

    def gather(self) -> None:
        """Rounds wait in a list until they are needed, so that adding one copies nothing."""
        if self._waiting:
            held = (self.actions, self.outcomes, self.seen, self.used, self.levels)
            parts = zip(*([held] if len(self.levels) else []), *self._waiting, strict=True)
            joined = (each[0] if len(each) == 1 else np.concatenate(each) for each in parts)
            self.actions, self.outcomes, self.seen, self.used, self.levels = joined
            self._waiting = []

    def adjusted(self, outcomes: Floats, levels: Floats) -> Floats:
        """Less the origins and the levels."""
        left = self.of_people(levels) * -self.loadings
        left += outcomes
        left -= np.nan_to_num(self.origins)
        return left

    def of_people(self, by_group: Floats) -> Floats:
        """Each person's group's value in each round, or what broadcasts to that."""
        return by_group[:, self.groups] if self.group_count > 1 else by_group

    def of_person(self, person: int) -> Floats:
        """The adjusted outcomes that are used."""
        level = self.loadings[person] * self.levels[:, self.groups[person]]
        return (self.outcomes[:, person] - self.origins[person] - level)[self.used[:, person]]

    def entries_of(self, people: Integers) -> tuple[Integers, Integers]:
        """Every effect on one of these people: its place in their list, and among the entries."""
        widths = self.entries.widths[people]
        place = np.repeat(np.arange(len(people)), widths)
        starts = self.entries.firsts[people] - widths.cumsum() + widths
        return place, np.arange(len(place)) + starts[place]

    def by_group(self, values: Floats | Flags) -> Floats:
        """Sums over each group's people, for each round."""
        if self.group_count == 1:
            return values.sum(axis=1, keepdims=True, dtype=float)
        return np.ascontiguousarray((self._members @ values.T).T)

    def explained(self, actions: Floats | Integers, effects: Floats) -> Floats:
        """X a for each round."""
        matrix = coo_array((effects, self.entries[:2]), shape=(self.size, self.width))
        if len(effects) > _DENSE_SHARE * self.size * self.width:
            dense, pieces = matrix.toarray().T, 1 + actions.size // _CELLS_AT_ONCE
            return np.concatenate([each @ dense for each in np.array_split(actions, pieces)])
        return np.ascontiguousarray((matrix @ actions.T).T)

    def person_sums(self) -> PersonSums:
        sums = np.zeros((5, self.size))
        _sum_by_person(*self._state(np.nan_to_num(self.origins)), self.groups, sums)
        return PersonSums(*sums)

    def along(self, amounts: Floats) -> Floats:
        """For each effect, the sum of its treatment times an amount for each round and group."""
        by_pair = np.zeros(len(self.pair_columns))
        _sum_by_pair(self.actions, amounts, self.pair_groups, self.pair_columns, by_pair)
        products = by_pair[self.pair_of]
        if not self.used.all():
            _discount_unused(self.entries, self.actions, self.used, amounts, self.groups, products)
        return products

    def residual_sums(
        self, effects: Floats, bases: Floats, noise: Floats, leverage: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """For each round and group: the residuals' pull on the level, its precision, and the part
        of that which people's own regressions do not use up."""
        weights, sums = self.loadings / noise, np.zeros((3, *self.levels.shape))
        pulls = np.bincount(self.pair_of, effects * weights[self.entries.rows])
        _sum_by_group(
            *self._state(np.nan_to_num(self.origins) + bases),
            self._members.indices,
            self._members.indptr,
            weights,
            leverage,
            self.entries,
            effects,
            self.actions,
            pulls,
            self._pair_firsts,
            self.pair_columns,
            sums,
        )
        return sums[0], sums[1], sums[2]

    def _state(self, centres: Floats) -> tuple[Floats, Flags, Floats, Floats, Floats]:
        used, levels = np.ascontiguousarray(self.used), np.ascontiguousarray(self.levels)
        return self.outcomes, used, centres, self.loadings, levels


@kernel
def _sum_by_person(
    outcomes: Floats,
    used: Flags,
    centres: Floats,
    loadings: Floats,
    levels: Floats,
    groups: Integers,
    sums: Floats,
) -> None:
    y, y_y, y_level, level, level_level = sums[0], sums[1], sums[2], sums[3], sums[4]
    own, values = np.empty(len(groups)), np.empty(len(groups))
    for t in range(len(levels)):
        for i in range(len(groups)):
            own[i] = used[t, i] * levels[t, np.uint64(groups[i])]
        for i in range(len(groups)):
            values[i] = used[t, i] * (outcomes[t, i] - centres[i]) - loadings[i] * own[i]
        for i in range(len(groups)):  # few arrays a loop, or it is not vectorised
            y[i] += values[i]
            y_y[i] += values[i] * values[i]
        for i in range(len(groups)):
            y_level[i] += values[i] * own[i]
            level[i] += own[i]
            level_level[i] += own[i] * own[i]


@kernel
def _sum_by_group(
    outcomes: Floats,
    used: Flags,
    centres: Floats,
    loadings: Floats,
    levels: Floats,
    order: Integers,
    firsts: Integers,
    weights: Floats,
    leverage: Floats,
    entries: Entries,
    effects: Floats,
    actions: Integers,
    pulls: Floats,
    pair_firsts: Integers,
    pair_columns: Integers,
    sums: Floats,
) -> None:
    """A group's people start in `order` at its `firsts`, and its pairs at its `pair_firsts`."""
    for t in range(len(levels)):
        for group in range(levels.shape[1]):
            pull = total = usable = 0.0
            for pair in range(np.uint64(pair_firsts[group]), np.uint64(pair_firsts[group + 1])):
                pull -= pulls[pair] * actions[t, np.uint64(pair_columns[pair])]
            for place in range(np.uint64(firsts[group]), np.uint64(firsts[group + 1])):
                i, value = np.uint64(order[place]), 0.0
                if used[t, i]:
                    value = outcomes[t, i] - centres[i] - loadings[i] * levels[t, group]
                    total += weights[i] * loadings[i]
                    usable += weights[i] * loadings[i] * (1 - leverage[i])
                else:  # give back what the first loop took for this person
                    for entry in range(entries.firsts[i], entries.firsts[i] + entries.widths[i]):
                        value += effects[entry] * actions[t, entries.columns[entry]]
                pull += weights[i] * value
            sums[0, t, group], sums[1, t, group], sums[2, t, group] = pull, total, usable


@kernel
def _sum_by_pair(
    actions: Integers, amounts: Floats, groups: Integers, columns: Integers, sums: Floats
) -> None:
    for t in range(len(amounts)):
        for pair in range(len(sums)):
            sums[pair] += amounts[t, np.uint64(groups[pair])] * actions[t, np.uint64(columns[pair])]


@kernel
def _discount_unused(
    entries: Entries,
    actions: Integers,
    used: Flags,
    amounts: Floats,
    groups: Integers,
    products: Floats,
) -> None:
    for t in range(len(amounts)):
        for i in range(len(groups)):
            if not used[t, i]:
                for entry in range(entries.firsts[i], entries.firsts[i] + entries.widths[i]):
                    products[entry] -= amounts[t, groups[i]] * actions[t, entries.columns[entry]]
