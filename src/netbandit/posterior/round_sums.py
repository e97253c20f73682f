"""These compiled loops give the sums over all rounds that round effects and loadings need.

In each, `values` has the round effects by round and group, and outcomes count only where used.
"""

from typing import NamedTuple

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.compiling import kernel
from netbandit.posterior.layout import RowIndex
from netbandit.posterior.sample import Sample


class PersonSums(NamedTuple):
    """These sums over each person's rounds are of their net outcome y and their round effect r."""

    y: Floats
    y_y: Floats
    y_r: Floats
    r: Floats
    r_r: Floats


class RoundSums(NamedTuple):
    """These sums are over the people of each round and group."""

    score: Floats  # how the residuals pull on the round effect
    precision: Floats
    free_precision: Floats  # the part that people's own regressions do not use up


def person_sums(sample: Sample, values: Floats, loadings: Floats) -> PersonSums:
    """Sum each person's net outcomes and round effects over the rounds that are used."""
    sums = np.zeros((5, sample.size))
    _sum_by_person(
        sample.design.outcomes,
        sample.used,
        np.nan_to_num(sample.origins),
        loadings,
        np.ascontiguousarray(values),
        sample.groups.labels,
        sums,
    )
    return PersonSums(*sums)


def cross_products(sample: Sample, values: Floats) -> Floats:
    """Return, for each effect, the sum of its treatment times the value for the affected group."""
    groups = sample.groups
    treatments = sample.design.treatments
    by_pair = np.zeros(len(groups.pair_columns))
    _sum_by_pair(treatments, values, groups.pair_groups, groups.pair_columns, by_pair)
    products = by_pair[groups.pair_of_entry]
    if not sample.used.all():
        by_row = sample.layout.by_row
        _discount_unused(by_row, treatments, sample.used, values, groups.labels, products)
    return products


def round_sums(
    sample: Sample,
    values: Floats,
    loadings: Floats,
    effects: Floats,
    intercepts: Floats,
    noise: Floats,
    leverage: Floats,
) -> RoundSums:
    """Sum, for each round and group, the evidence on a change in its round effect."""
    groups = sample.groups
    weights = loadings / noise
    sums = np.zeros((3, *values.shape))
    _sum_by_group(
        sample.design.outcomes,
        sample.used,
        np.nan_to_num(sample.origins) + intercepts,
        loadings,
        np.ascontiguousarray(values),
        groups.members.indices,
        groups.members.indptr,
        weights,
        leverage,
        sample.layout.by_row,
        effects,
        sample.design.treatments,
        np.bincount(groups.pair_of_entry, effects * weights[sample.layout.rows]),
        groups.first_pairs,
        groups.pair_columns,
        sums,
    )
    return RoundSums(*sums)


@kernel
def _sum_by_person(
    outcomes: Floats,
    used: Flags,
    centres: Floats,
    loadings: Floats,
    values: Floats,
    groups: Integers,
    sums: Floats,
) -> None:
    """Fill the five rows of `sums` with the fields of PersonSums."""
    y = sums[0]
    y_y = sums[1]
    y_r = sums[2]
    r = sums[3]
    r_r = sums[4]
    felt = np.empty(len(groups))
    net = np.empty(len(groups))
    for t in range(len(values)):
        for i in range(len(groups)):
            felt[i] = used[t, i] * values[t, np.uint64(groups[i])]
        for i in range(len(groups)):
            centred = outcomes[t, i] - centres[i] if used[t, i] else 0.0
            net[i] = centred - loadings[i] * felt[i]
        for i in range(len(groups)):  # few arrays a loop, or it is not vectorised
            y[i] += net[i]
            y_y[i] += net[i] * net[i]
        for i in range(len(groups)):
            y_r[i] += net[i] * felt[i]
            r[i] += felt[i]
            r_r[i] += felt[i] * felt[i]


@kernel
def _sum_by_group(
    outcomes: Floats,
    used: Flags,
    centres: Floats,
    loadings: Floats,
    values: Floats,
    members: Integers,
    first_members: Integers,
    weights: Floats,
    leverage: Floats,
    by_row: RowIndex,
    effects: Floats,
    treatments: Integers,
    pair_effects: Floats,
    first_pairs: Integers,
    pair_columns: Integers,
    sums: Floats,
) -> None:
    """Fill `sums`. A group's people start at its `first_members`, its pairs at `first_pairs`."""
    for t in range(len(values)):
        for group in range(values.shape[1]):
            score = precision = free = 0.0
            for pair in range(np.uint64(first_pairs[group]), np.uint64(first_pairs[group + 1])):
                score -= pair_effects[pair] * treatments[t, np.uint64(pair_columns[pair])]
            for k in range(np.uint64(first_members[group]), np.uint64(first_members[group + 1])):
                i = np.uint64(members[k])
                net = 0.0
                if used[t, i]:
                    net = outcomes[t, i] - centres[i] - loadings[i] * values[t, group]
                    precision += weights[i] * loadings[i]
                    free += weights[i] * loadings[i] * (1 - leverage[i])
                else:  # give back what the first loop took for this person
                    for entry in range(by_row.firsts[i], by_row.firsts[i] + by_row.widths[i]):
                        net += effects[entry] * treatments[t, by_row.columns[entry]]
                score += weights[i] * net
            sums[0, t, group], sums[1, t, group], sums[2, t, group] = score, precision, free


@kernel
def _sum_by_pair(
    treatments: Integers, values: Floats, groups: Integers, columns: Integers, sums: Floats
) -> None:
    """Add up, for each pair of a group and a column, the treatments times the round effects."""
    for t in range(len(values)):
        for pair in range(len(sums)):
            value = values[t, np.uint64(groups[pair])]
            sums[pair] += value * treatments[t, np.uint64(columns[pair])]


@kernel
def _discount_unused(
    by_row: RowIndex,
    treatments: Integers,
    used: Flags,
    values: Floats,
    groups: Integers,
    products: Floats,
) -> None:
    """Take back out of `products` the rounds in which a person's outcome is not used."""
    for t in range(len(values)):
        for i in range(len(groups)):
            if not used[t, i]:
                for entry in range(by_row.firsts[i], by_row.firsts[i] + by_row.widths[i]):
                    products[entry] -= values[t, groups[i]] * treatments[t, by_row.columns[entry]]
