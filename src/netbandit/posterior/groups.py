"""Groups say who shares a round effect with whom."""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Flags, Floats
from netbandit.posterior.layout import Layout


class Groups:
    """Groups has each person's group, and the *pairs* of a group and a column that affects it.

    The effects of one pair meet the round effects together, so sums over rounds are taken by pair.
    """

    def __init__(self, labels: tuple[int, ...] | None, layout: Layout) -> None:
        size = layout.size
        self.labels = np.zeros(size, dtype=np.int64) if labels is None else np.array(labels)
        self.count = int(self.labels.max()) + 1
        self.members = csr_array((np.ones(size), (self.labels, np.arange(size))))
        keys = self.labels[layout.rows] * layout.width + layout.columns
        pairs, self.pair_of_entry = np.unique(keys, return_inverse=True)
        self.pair_groups, self.pair_columns = np.divmod(pairs, layout.width)
        self.first_pairs = np.searchsorted(self.pair_groups, np.arange(self.count + 1))

    def for_people(self, by_group: Floats) -> Floats:
        """Turn rounds by groups into rounds by people, or into what broadcasts to that."""
        return by_group[:, self.labels] if self.count > 1 else by_group

    def sums(self, by_person: Floats | Flags) -> Floats:
        """Turn rounds by people into rounds by groups, by adding up each group's people."""
        if self.count == 1:
            return by_person.sum(axis=1, keepdims=True, dtype=float)
        return np.ascontiguousarray((self.members @ by_person.T).T)
