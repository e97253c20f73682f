"""Read a history's units and treatments, however they are spelled."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from netbandit.arrays import Integers
from netbandit.errors import InputError
from netbandit.inputs.people import require_whole_ids
from netbandit.inputs.source import quoted
from netbandit.inputs.table import Column, Table
from netbandit.inputs.words import (
    category,
    heading,
    is_missing,
    number_of,
    plain,
)
from netbandit.networks.network import Network

_TREATED = re.compile("true|yes|t|y|on|treat(ed|ment)?(group|arm)?|trt|intervention|active|exposed")
_UNTREATED = re.compile(
    "false|no|f|n|c|off|control(group|arm)?|ctrl|(un|not|no|non)(treated|treatment|exposed)|placebo"
    "|comparison|holdout"
)
# From the strictest: another letter case, the apostrophe of `recommend`, 3.0 or 003, spacing.
_SPELLINGS: list[Callable[[str], object]] = [
    str.casefold,
    lambda label: label.removeprefix("'"),
    number_of,
    plain,
]


class UnknownUnit(InputError):
    """A history or a roster names a unit that the network lacks."""

    def __init__(self, message: str, unit: str = "") -> None:
        super().__init__(message)
        self.unit = unit


def units_of(
    table: Table, column: Column, network: Network, strangers_allowed: bool = False
) -> tuple[Integers, list[str]]:
    """Return each row's person, or -1 for one whom the network lacks, and the people's labels."""
    require_whole_ids(table, column)
    labels = [str(label) for label in network.labels]
    if isinstance(network.labels, range):  # known by position, counted from 1 or from 0
        numbers = set(map(number_of, column.texts))
        if 0 in numbers and network.size not in numbers:
            labels = [str(index) for index in range(network.size)]
    people = _match(column.texts, labels)
    if not strangers_allowed and (people < 0).any():
        stranger = column.texts[(people < 0).argmax()]
        cause = f"unit {stranger!r} is not in the network"
        if isinstance(network.labels, range):
            cause += (
                f", whose matrix has no labels, so its people are numbered 1 to {network.size}; "
                "put their ids in its first row and first column, or use those numbers here"
            )
        raise UnknownUnit(str(table.error(column.line_of(stranger), cause)), stranger)
    return people[column.codes], labels


def _match(texts: list[str], labels: list[str]) -> Integers:
    """Return each text's index among the labels, by the strictest spelling that fits, or -1."""
    exact = {label: index for index, label in enumerate(labels)}
    people = np.array([exact.get(text, -1) for text in texts], dtype=np.int32)
    if (people >= 0).all():
        return people
    spellings = list(_SPELLINGS)
    if len({label.rstrip("0123456789") for label in labels}) == 1:  # such as h1, h2, h3
        prefix = labels[0].rstrip("0123456789")
        spellings.append(lambda label: number_of(label.removeprefix(prefix)))
    for key in spellings:
        counts = Counter(map(key, labels))
        known = {key(label): index for index, label in enumerate(labels) if counts[key(label)] == 1}
        known.pop(None, None)
        if key is number_of and None in counts:  # among names, 7 beside 007 is somebody else
            taken = set(people.tolist())
            known = {number: index for number, index in known.items() if index not in taken}
        for code in np.flatnonzero(people < 0):
            people[code] = known.get(key(texts[code]), -1)
    return people


def treatments_of(
    table: Table, column: Column, treated_value: str | None, yes_or_no: str = ""
) -> Integers:
    """Return +1 or -1 for each row, and 0 where it says nothing.

    For a column of yes and no that is not the treatment, `yes_or_no` gives its name.
    """
    arms = [
        text for text in column.texts if text and (text.lower() == "none" or not is_missing(text))
    ]
    arms.sort()
    values: dict[str, int | None]
    if treated_value is None:
        values = {text: _treatment(text) for text in arms}
    else:
        named = {_arm(name) for name in [str(treated_value), *str(treated_value).split(",")]}
        values = {text: 1 if _arm(text) in named else -1 for text in arms}
        others = list({_arm(text): text for text in arms if values[text] == -1}.values())
        if len(others) > 1 and 1 not in values.values():
            raise table.source.error(f"--treated-value {treated_value!r} is none of {quoted(arms)}")
        if len(others) > 1 or 1 not in values.values():
            table.source.warn(f"counted {quoted(others)} all as untreated")
    if unread := [text for text in arms if values[text] is None]:
        cause = (
            f"the treatment {unread[0]!r} is not understood; "
            "write 1/0, yes/no or treatment/control, "
            f"or say with --treated-value which of {quoted(arms)} is the treatment"
        )
        if yes_or_no:
            cause = f"{yes_or_no}: {unread[0]!r} is not understood; write 1/0 or yes/no"
        raise table.error(column.line_of(unread[0]), cause)
    if {0, -1} <= set(values.values()):
        later = max(column.line_of(text) for text in arms if values[text] in (0, -1))
        raise table.error(later, "the treatments are ambiguous: both 0 and -1 are used")
    signs = [(1 if values[text] == 1 else -1) if text in values else 0 for text in column.texts]
    return np.array(signs, dtype=np.int8)[column.codes]


def _arm(text: str) -> object:
    """Return the key by which an arm's spellings are compared."""
    number = number_of(text.strip())
    return category(text) if number is None else number


def _treatment(text: str) -> int | None:
    """Return 1 for treated, 0 or -1 for those numbers, -2 for a word for untreated, else None."""
    if _TREATED.fullmatch(heading(text)) or _UNTREATED.fullmatch(heading(text)):
        return 1 if _TREATED.fullmatch(heading(text)) else -2
    try:
        value = float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return None
    return int(value) if value in (1, 0, -1) else None
