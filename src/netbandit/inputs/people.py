"""Turn the labels at the two ends of a list's rows into people.

A target may be empty, a code for nobody or several names, and one id may have two spellings.
"""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from netbandit.arrays import Flags, Integers
from netbandit.inputs.numbers import CODES
from netbandit.inputs.source import quoted
from netbandit.inputs.table import Column, Table
from netbandit.inputs.words import (
    EXPONENT,
    TOTAL,
    is_missing,
    is_rounded,
    number_of,
)

_FOOTNOTE = re.compile(r"(sources?|notes?) ?: .+", re.IGNORECASE)
_SEPARATORS = (";", "|", ",", "/", " and ", "&", " ")
_SMALL_CODES = (-1, -2, -7, 0)
_LONG_CODE = 70_000  # no real id is all nines by chance
_ALSO_NAMES = {"Na", "Nan"}


class Ends(NamedTuple):
    """Ends has a link for each name in a target cell. `rows` says which row each came from."""

    labels: list[str]
    starts: Integers
    ends: Integers
    rows: Integers
    totals: Flags  # for each row of the table


def people_of(table: Table, sources: Column, targets: Column, survey: bool) -> Ends:
    """Find the people in two columns, and return the links between them.

    `survey` says that the rows are respondents, whose targets may well be blank or codes.
    """
    _require_sources(table, sources)
    require_whole_ids(table, sources)
    require_whole_ids(table, targets)
    kept = ~(_rows_of_totals(table, sources, targets) | _rows_of_captions(table, sources, targets))
    egos = {sources.texts[code] for code in np.unique(sources.codes[kept])}
    named = _names_in_cells(table, _texts_in_use(targets, kept), egos)
    likely = _ALSO_NAMES | (set() if survey else _missing_words_used_as_names(sources, targets))
    labels, person_of = _numbered_people(table, egos, named, likely, survey)

    starts = np.array([person_of.get(text, -1) for text in sources.texts])[sources.codes]
    people_by_text = [[person_of[name] for name in names if name in person_of] for names in named]
    rows, ends = _one_link_per_name(people_by_text, targets.codes, kept & (starts >= 0))
    _warn_of_outsider(table, labels, starts, ends)
    return Ends(labels, starts[rows], ends, rows, ~kept)


def _require_sources(table: Table, sources: Column) -> None:
    if not sources.texts:
        raise table.source.error("the file ends before any link")
    if "" in sources.texts:
        raise table.error(
            sources.line_of(""),
            "the link has no source; if that of the row above is meant, as under a merged cell, "
            "fill it down into every row",
        )


def _texts_in_use(column: Column, kept: Flags) -> list[str]:
    """Return the column's distinct texts, with an empty one for each that no kept row has."""
    in_use = np.bincount(column.codes[kept], minlength=len(column.texts)) > 0
    return [text if used else "" for text, used in zip(column.texts, in_use, strict=True)]


def _numbered_people(
    table: Table, egos: set[str], named: list[list[str]], likely: set[str], survey: bool
) -> tuple[list[str], dict[str, int]]:
    """Return the people's labels, and the index of the person whom each spelling means."""
    alters = {name for names in named for name in names}
    nobody = _codes_for_nobody(table, egos, alters - table.source.people, likely, survey)
    spelling = _one_spelling(table, egos - nobody, alters - nobody)
    index_of = {label: index for index, label in enumerate(dict.fromkeys(spelling.values()))}
    return list(index_of), {text: index_of[label] for text, label in spelling.items()}


def _one_link_per_name(
    people_by_text: list[list[int]], codes: Integers, kept: Flags
) -> tuple[Integers, Integers]:
    """Return each link's row and target. `codes` has each row's index into `people_by_text`."""
    lengths = np.array(list(map(len, people_by_text)))
    counts = lengths[codes] * kept
    rows = np.repeat(np.arange(len(counts)), counts)
    within_row = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    flat = np.array([person for people in people_by_text for person in people], dtype=np.int64)
    return rows, flat[(np.cumsum(lengths) - lengths)[codes[rows]] + within_row]


def require_whole_ids(table: Table, ids: Column) -> None:
    """Refuse ids that were rounded, since several people may now share one."""
    if rounded := next(filter(is_rounded, ids.texts), None):
        raise table.error(
            ids.line_of(rounded),
            f"the id {rounded!r} was rounded, so different people may share it; go back to a "
            "file that has all the digits, and format that column as text before saving",
        )


def _warn_of_outsider(table: Table, labels: list[str], starts: Integers, ends: Integers) -> None:
    """Warn if the most named person never answers, where nearly all who are named do."""
    named = np.bincount(ends, minlength=len(labels))
    answers = np.isin(range(len(labels)), starts)
    most = int(named.argmax()) if len(ends) else 0
    stands_out = len(ends) and named[most] >= max(3, 1.5 * named[answers].max(initial=0))
    if stands_out and not answers[most] and answers[named > 0].mean() >= 0.8:
        table.source.warn(
            f"{labels[most]!r} is named most of all but never names anybody; it is read as a "
            "person, so if it is a code for outsiders, empty those cells"
        )


def may_mean_nobody(label: str) -> bool:
    return is_missing(label) or number_of(label) in {*CODES, *_SMALL_CODES}


def _rows_of_totals(table: Table, sources: Column, targets: Column) -> Flags:
    """Flag the rows that start with Total and name nobody, but for a count in the last row."""
    is_total = np.zeros(len(sources.codes), dtype=bool)
    for code, label in enumerate(sources.texts):
        if not TOTAL.fullmatch(label):
            continue
        rows = np.flatnonzero(sources.codes == code)
        beside = [targets.texts[target] for target in targets.codes[rows]]
        counts_only = rows[-1] == len(is_total) - 1 and all(
            not text or number_of(text) is not None for text in beside
        )
        named = label in targets.texts and label not in beside
        if not named and (counts_only or all(not text or TOTAL.fullmatch(text) for text in beside)):
            is_total[rows] = True
            table.source.warn(f"left out {label!r} as a row of totals", sources.lines[rows[0]])
    return is_total


def _rows_of_captions(table: Table, sources: Column, targets: Column) -> Flags:
    """Flag footnotes, and a second header in words over people who are all numbered."""
    flags = np.zeros(len(sources.codes), dtype=bool)
    first = sources.codes[0]
    others = [text for code, text in enumerate(sources.texts) if code != first]
    words_over_numbers = (
        number_of(sources.texts[first]) is None
        and len(others) > 1
        and all(number_of(text) is not None for text in others)
    )
    for code, text in enumerate(sources.texts):
        is_header = words_over_numbers and code == first
        if (is_header or _FOOTNOTE.fullmatch(text)) and text not in targets.texts:
            rows = np.flatnonzero(sources.codes == code)
            beside = {targets.texts[target] for target in targets.codes[rows]}
            is_caption = not any(cell in others or number_of(cell) is not None for cell in beside)
            if is_caption and (" " in text or any(" " in cell for cell in beside)):
                flags[rows] = True
                table.source.warn(f"left out {quoted([text])} as a caption", sources.lines[rows[0]])
    return flags


def _names_in_cells(table: Table, cells: list[str], egos: set[str]) -> list[list[str]]:
    """Split each cell into the names that it lists.

    A mark separates names if no source holds it, and the parts are mostly known people.
    """
    all_egos = "\n".join(egos)
    if "[" not in all_egos and all(cell[0] + cell[-1] == "[]" for cell in cells if cell):
        cells = [cell.strip("[]'\" ") for cell in cells]  # Python's lists, as pandas saves them
    known = egos.union(cells)
    named = [[cell] if cell else [] for cell in cells]
    for mark in _SEPARATORS:
        if mark in all_egos:
            continue
        lists = {name for names in named for name in names if mark in name and not is_missing(name)}
        parts = {name: [part.strip(" []'\"") for part in name.split(mark)] for name in lists}
        pieces = [piece for split in parts.values() for piece in split if piece]
        numbered = (
            all(number_of(label) is not None for label in [*pieces, *egos]) if pieces else False
        )
        if numbered or 2 * sum(piece in known for piece in pieces) >= len(pieces) > 0:
            named = [[p for name in names for p in parts.get(name, [name]) if p] for names in named]
        elif lists and mark in ";|,":
            table.source.warn(
                f"{quoted(sorted(lists), 2)} may be several people, but is read as one"
            )
    return named


def _missing_words_used_as_names(sources: Column, targets: Column) -> set[str]:
    """Return the words such as NA that are probably people's names.

    Such a word stands in one row only, whose source is listed anyway. If it meant nobody, the list
    would not need that row.
    """
    words = set()
    for code, text in enumerate(targets.texts):
        if text.isalpha() and is_missing(text):
            first, *others = sources.codes[targets.codes == code]
            is_target = sources.texts[first] in targets.texts
            if not others and (is_target or np.count_nonzero(sources.codes == first) > 1):
                words.add(text)
    return words


def _codes_for_nobody(
    table: Table, egos: set[str], alters: set[str], likely: set[str], survey: bool
) -> set[str]:
    """Return the labels that stand for nobody, and warn of each decision.

    `egos` name others, and `alters` are named. NA or -99 is a person if it also names others, and
    so is a `likely` word among names. Among numbers, a word never is.
    """
    everyone = egos | alters
    words = set(filter(is_missing, everyone))
    numbers = {label: number_of(label) for label in everyone - words}
    codes = set(filter(may_mean_nobody, alters - egos - words))
    usual = [number for label, number in numbers.items() if label not in codes]
    ids = [number for number in usual if number is not None]
    all_numbers = len(ids) == len(usual) > 0
    doubtful = set() if all_numbers else (words - egos) & likely
    nobody = (words if all_numbers else words - egos - likely) - table.source.people
    for code in codes:
        number = numbers[code] or 0
        if not ids or _lies_far_from(ids, number) or (survey and not number):
            nobody.add(code)
        elif number > max(ids) + 1:
            doubtful.add(code)
    # R and others quote text, and leave what is missing bare.
    in_quotes = set() if all_numbers else set(filter(table.source.quotes, nobody))
    if nobody - in_quotes:
        table.source.warn(
            f"read {quoted(sorted(nobody - in_quotes))} as naming nobody; "
            "to keep a person of that name, give them a row as a source"
        )
    if doubtful | in_quotes:
        table.source.warn(
            f"{quoted(sorted(doubtful | in_quotes))} may mean nobody, but is read as a person"
        )
    return nobody - in_quotes


def _one_spelling(table: Table, egos: set[str], alters: set[str]) -> dict[str, str]:
    """Return the one label that each spelling stands for.

    3.0 is 3. 007 is 7 only if one column pads its numbers and the other does not.
    """
    spelling = {label: label for label in [*sorted(egos), *sorted(alters)]}
    numbers = {label: number_of(label) for label in spelling}
    whole = [label for label, number in numbers.items() if number is not None]
    if any("." not in label for label in whole):
        spelling |= {label: label.partition(".")[0] for label in whole}
    spelling |= {label: str(numbers[label]) for label in whole if EXPONENT.fullmatch(label)}
    same = defaultdict(set)
    for label in whole:
        same[numbers[label]].add(spelling[label])
    clashes = [sorted(labels, key=len) for labels in same.values() if len(labels) > 1]
    sides = [{spelling[label] for label in side} for side in (egos, alters)] if clashes else []
    by_column = all(len(side.intersection(labels)) == 1 for labels in clashes for side in sides)
    if len(clashes) > 1 and len(whole) == len(numbers) and by_column:
        padded = {short: labels[-1] for labels in clashes for short in labels}
        spelling = {text: padded.get(label, label) for text, label in spelling.items()}
        table.source.warn(f"read {quoted(clashes[0])} as one person, and likewise the others")
    return spelling


def _lies_far_from(ids: list[int], number: int) -> bool:
    is_long = number > max(max(ids) + 1, _LONG_CODE)
    return is_long or number < 0 <= min(ids) or number > 2 * max(ids) + 10
