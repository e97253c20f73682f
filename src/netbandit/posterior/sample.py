"""A sample is the outcomes that a fit uses: those of the design, less the outliers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.design import Design
from netbandit.posterior.groups import Groups
from netbandit.posterior.layout import Layout

NONE_DROPPED: Integers = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Sample:
    design: Design
    layout: Layout
    groups: Groups
    # Each person's outcomes are measured from a typical one of theirs, or a large intercept would
    # swamp the sums of squares. It is NaN until they have one.
    origins: Floats
    dropped: Integers  # the outliers, as ascending indices into the flattened outcomes

    @property
    def size(self) -> int:
        return self.layout.size

    @cached_property
    def used(self) -> Flags:
        """Flag the outcomes that were seen and are no outliers, as rounds by people."""
        used = self.design.seen.copy()
        used.flat[self.dropped] = False
        return used

    def net_of(self, outcomes: Floats, round_effects: Floats, loadings: Floats) -> Floats:
        """Return these outcomes less the origins and what people feel of the round effects."""
        net = self.groups.for_people(round_effects) * -loadings
        net += outcomes
        net -= np.nan_to_num(self.origins)
        return net
