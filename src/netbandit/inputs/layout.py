"""Work out which columns of a list hold what, from --columns or from the header."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from netbandit.errors import InputError
from netbandit.inputs.margins import titles_of
from netbandit.inputs.numbers import are_values
from netbandit.inputs.source import quoted
from netbandit.inputs.table import HEADER_LINES, Row, Table
from netbandit.inputs.words import (
    are_flags,
    heading,
)

_NO = ("0", "0.0", "false", "no")
_HOW_TO_CHOOSE = "say which with --columns SOURCE,TARGET"
_THING = (
    "(?:node|vertex|unit|person|people|user|household|hh|member|student|pupil|child|actor|employee"
    "|participant|subject|name|label|id)"
)
_SOURCE = re.compile(
    rf"{_THING}?(source|src|from|ego|sender|origin|giver|respondent|nominator|follower|lender)"
    rf"{_THING}*|{_THING}+1{_THING}?"
)
_TARGET = re.compile(
    rf"({_THING}|best|close|first|second|third)?(to|(target|tgt|dst|dest|destination|alter|receiver"
    rf"|recipient|taker|nominee|nomination|nom|followee|borrower|friend|neighbou?r|contact|partner"
    rf"|peer)s?){_THING}*[0-9]*{_THING}?|{_THING}+2{_THING}?"
)
_LETTERED = re.compile(rf"(.{{2,}}?)([a-eijuv])({_THING}?)")
_LETTERS = dict(zip("abcdeijuv", "123451212", strict=True))
_VALUE = re.compile(
    "effect|(edge|link|tie)?(weight|strength|value)|(is|has|are)?(tie|tied|link|linked|edge"
    "|connected|connection|friends?|friendship|knows|related|relation|adjacent|present|exists)"
    "|count|freq|frequency|n|w"
)


@dataclass
class Layout:
    """A Layout says which columns of a table hold a link's source, its targets and its value."""

    table: Table
    source: int
    targets: list[int]  # empty for all that follow the source
    value: int | None = None

    @property
    def format(self) -> str:
        return "edges" if len(self.targets) == 1 else "adjacency"

    @property
    def used(self) -> list[int]:
        return [self.source, *self.targets, *([] if self.value is None else [self.value])]

    def spare_columns(self) -> list[int]:
        """List the columns that hold something, and that this reading does not use."""
        unused = (k for k in range(self.table.width) if self.targets and k not in self.used)
        return list(filter(self.table.filled, unused))

    def with_omissions_named(self) -> "Layout":
        """Return the layout to read, and warn of the columns that it leaves out or merges.

        A form's questions are its relations, so --relation may narrow the targets.
        """
        source = self.table.source
        layout = self
        questions = [stem(self.table.name(column)) for column in self.targets]
        if heading(source.relation or "") in set(questions) - {""}:
            asked = heading(source.relation or "")
            source.relation = None
            chosen = [k for k, name in zip(self.targets, questions, strict=True) if name == asked]
            layout = Layout(self.table, self.source, chosen)
        elif len(set(questions)) > 1:
            source.warn(
                f"merged the columns for {quoted(dict.fromkeys(questions))}; "
                "--relation NAME or --columns keeps some"
            )
        if unused := layout.spare_columns():
            source.warn(
                f"left out the column{'s' if len(unused) > 1 else ''} "
                f"{quoted(map(self.table.name, unused), 12)}; "
                "--columns SOURCE,TARGET[,TIE] chooses others, and --format adjacency takes "
                "several for targets"
            )
        return layout


def stem(name: str) -> str:
    """Return a column's name without its number or letter: friend, for friend_1 or Friend B."""
    return heading(re.sub(r"[\W_][a-eA-E]$", "", name)).rstrip("0123456789")


def layout_by_given_names(table: Table, columns: list[str], format: str | None) -> Layout | None:
    """Return the layout under the first header that has these column names, or else None."""
    if all(map(str.isdecimal, columns)):  # any row may hold numbers
        return None
    for row in _headers(table):
        if all(position(name, row.cells) is not None for name in columns):
            body = table.under(row)
            return layout_at(body, [position(name, body.names) or 0 for name in columns], format)
    return None


def position(name: str, names: list[str]) -> int | None:
    """Return the index of a name among the names, by its exact or else its loose spelling."""
    for key in (str, heading):
        if key(name) and key(name) in (keys := list(map(key, names))):
            return keys.index(key(name))
    return None


def layout_at(table: Table, columns: list[int], format: str | None) -> Layout:
    """Return the layout with these columns, of which the first is the source.

    A third column is the tie, unless it is named or filled like the second.
    """
    source, *rest = columns
    are_distinct = len(set(columns)) == len(columns) > 1
    if not are_distinct or not 0 <= min(columns) <= max(columns) < table.width:
        raise InputError(
            f"--columns: name the source and then the target, among the {table.width} columns of "
            f"{table.source.path}"
        )
    if len(rest) == 2 and format != "adjacency":
        third = table.filled(rest[1])
        second, name = (table.name(column) for column in rest)
        alike = (
            _TARGET.fullmatch(_matchable_names([second, name])[1])
            or stem(second) == stem(name) != ""
        )
        if format == "edges" or are_flags(third) or (are_values(third) and not alike):
            return Layout(table, source, rest[:1], rest[1])
    return Layout(table, source, rest)


def layout_by_header(table: Table) -> Layout | None:
    """Return the layout under the first header that names a link's two ends, or else None."""
    may_be_matrix = _has_numbered_columns(table)
    comments = {row.line for row in table.comments}
    for row in _headers(table):
        if not names_the_ends(row.cells) or (may_be_matrix and row.line not in comments):
            continue
        if table.delimiter == " " and re.search("[,;|]", "".join(row.cells)):
            continue
        body = table.under(row)
        # A sentence such as "links from A to B" must not pass for a header.
        may_be_sentence = table.delimiter == " " or row.line in comments or row not in table.sample
        if may_be_sentence and body.sample and len(body.sample[0].cells) != body.width:
            continue
        if layout := _named_layout(body):
            return layout
    return None


def _headers(table: Table) -> Iterator[Row]:
    """Yield the rows that may be the header. One that was typed by hand may be split by spaces."""
    yield from table.candidate_headers()
    for line, cells in [*table.sample[:1], *table.comments[:HEADER_LINES]]:
        if len(cells) == 1 and table.delimiter:
            yield Row(line, re.split(r"[\s,;]+", cells[0].lstrip("#% ")))


def _has_numbered_columns(table: Table) -> bool:
    """Tell whether names such as id1, id2, id3 head a matrix, and do not name a link's ends."""
    rows = table.sample[len(titles_of(table)) :]
    if not rows or len(rows[0].cells) < 3:
        return False
    corner, *names = map(heading, rows[0].cells)
    stems = {name.rstrip("0123456789") for name in names}
    if len(stems) > 1 or not all(name[-1:].isdigit() for name in names):
        return False
    only_flags = all(cell in ("0", "1", "", "NA") for row in rows[1:] for cell in row.cells[1:])
    return corner.rstrip("0123456789") in stems or (only_flags and len(rows) == len(names) + 1)


def names_the_ends(cells: list[str]) -> bool:
    """Tell whether these cells name both a source and a target."""
    return all(_end_columns(_matchable_names(cells)))


def _matchable_names(cells: list[str]) -> list[str]:
    """Return the headings, with a last letter turned into a number, as in friend_a.

    That is done only if the letter is a word of its own, or another column differs in just that
    letter: toa is not "to A".
    """
    names = list(map(heading, cells))
    lettered = [_LETTERED.fullmatch(name) for name in names]
    shapes = Counter((match[1], match[3]) for match in lettered if match)
    for index, match in enumerate(lettered):
        if match and (
            shapes[match[1], match[3]] > 1 or match[2] in re.split(r"[\W_]", cells[index].lower())
        ):
            names[index] = match[1] + _LETTERS[match[2]] + match[3]
    return names


def _end_columns(names: list[str]) -> tuple[list[int], list[int]]:
    """Return the columns whose names suit a source, and those whose names suit a target."""
    sources = [k for k, name in enumerate(names) if name == "source"] or _matching(_SOURCE, names)
    sources = sources or _matching(re.compile(f"{_THING}+"), names)
    return sources, [k for k in _matching(_TARGET, names) if k not in sources]


def _matching(pattern: re.Pattern[str], names: list[str]) -> list[int]:
    return [index for index, name in enumerate(names) if pattern.fullmatch(name)]


def _named_layout(table: Table) -> Layout | None:
    """Return the layout that the header's names give, or None if they are people's names."""
    names = _matchable_names(table.names)
    sources, targets = _end_columns(names)
    if names[sources[0]][-1] == "1" and _are_people(table, sources[0], targets[0]):
        return None
    targets = [k for k in targets if not _says_yes_or_no(table, k)] or targets
    numbered = [k for k in targets if names[k][-1].isdigit()]
    if "target" in names:  # then only numbered ones are further targets
        targets = [k for k in targets if names[k] == "target" or k in numbered]
    if len(sources) > 1 or (len({names[k] for k in targets}) > 1 and not numbered):
        choices = f"{quoted(map(table.name, sources))} and {quoted(map(table.name, targets))}"
        cause = f"is ambiguous: a link's ends may be among {choices}; {_HOW_TO_CHOOSE}"
        raise table.error(table.header.line, cause)
    if len(targets) > 1:
        return Layout(table, sources[0], targets)
    others = [k for k in range(table.width) if k not in (*sources, *targets)]
    return Layout(table, sources[0], targets, value_column(table, sources[0], targets[0], others))


def _says_yes_or_no(table: Table, column: int) -> bool:
    return bool(cells := table.filled(column)) and are_flags(cells)


def _are_people(table: Table, source: int, target: int) -> bool:
    """Tell whether the supposed header is a link between people called node1 and node2, say."""
    start = heading(table.names[source])[:-1]
    ends = {table.names[source], table.names[target]}
    first_link = (cell for row in table.sample[:1] for cell in row.cells[:2])
    is_named_alike = any(heading(cell).startswith(start) for cell in first_link)
    return is_named_alike or any(ends.intersection(row.cells) for row in table.sample)


def value_column(table: Table, source: int, target: int, others: list[int]) -> int | None:
    """Return the column that is named as a tie or a weight, or None if there is none.

    In a table of all pairs, a column of yes and no counts too.
    """
    names = {k: heading(table.name(k)) for k in others}
    named = [k for k in others if _VALUE.fullmatch(names[k]) and are_values(table.filled(k))]
    choices = [k for k in named if names[k] == "effect"] or named
    if not choices and _lists_all_pairs(table.sample, source, target):
        choices = [k for k in others if _says_yes_or_no(table, k)]
    unlinked = {
        tuple(row.line for row in table.sample if row.cell(k).casefold() in _NO) for k in choices
    }
    if len(unlinked) > 1:
        ends = f"{table.name(source)},{table.name(target)}"
        raise table.error(
            table.header.line,
            f"is ambiguous: each of {quoted(map(table.name, choices))} may say who is linked; "
            f"name one as the third of --columns {ends},TIE",
        )
    return choices[0] if choices else None


def _lists_all_pairs(rows: list[Row], source: int, target: int) -> bool:
    pairs = {frozenset((row.cell(source), row.cell(target))) for row in rows}
    people = len(set().union(*pairs))
    return people > 2 and sum(len(pair) == 2 for pair in pairs) == people * (people - 1) // 2
