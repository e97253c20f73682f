"""Which columns of a list hold what, when --columns or the header says so."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from netbandit.errors import InputError
from netbandit.inputs.columns import Body
from netbandit.inputs.source import quoted
from netbandit.inputs.text_numbers import FLAGS, is_missing, is_numeral
from netbandit.inputs.text_table import Row, TextTable, heading, is_comment, split

SAMPLE_ROWS = 3000
CHOOSE = "say which with --columns SOURCE,TARGET"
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
    body: Body
    source: int
    targets: list[int]  # empty for all that follow the source
    value: int | None = None

    @property
    def format(self) -> str:
        return "edges" if len(self.targets) == 1 else "adjacency"

    def spare_columns(self) -> list[int]:
        """Those that hold something, and that this reading does not use."""
        body, used = self.body, {self.source, self.value, *self.targets}
        sample = list(islice(body.rows(), SAMPLE_ROWS)) if self.targets else []
        return [k for k in range(body.width) if k not in used and cells_in(sample, k)]

    def accounted_for(self) -> "Layout":
        """Names what this reading leaves out or merges. A form's questions are its relations."""
        source, layout = self.body.table.source, self
        questions = [stem(self.body.name(column)) for column in self.targets]
        if heading(source.relation or "") in set(questions) - {""}:
            asked, source.relation = heading(source.relation or ""), None
            chosen = [k for k, name in zip(self.targets, questions, strict=True) if name == asked]
            layout = Layout(self.body, self.source, chosen)
        elif len(set(questions)) > 1:
            source.warn(
                f"merged the columns for {quoted(dict.fromkeys(questions))}; "
                "--relation NAME or --columns keeps some"
            )
        if unused := layout.spare_columns():
            source.warn(
                f"left out the column{'s' if len(unused) > 1 else ''} "
                f"{quoted(map(self.body.name, unused), 12)}; "
                "--columns SOURCE,TARGET[,TIE] chooses others, and --format adjacency takes "
                "several for targets"
            )
        return layout


def stem(name: str) -> str:
    """friend, for friend_1 or Friend B."""
    return heading(re.sub(r"[\W_][a-eA-E]$", "", name)).rstrip("0123456789")


def cells_in(rows: list[Row], column: int) -> list[str]:
    """Those that say anything."""
    return [row.cell(column) for row in rows if not is_missing(row.cell(column))]


def are_flags(cells: list[str]) -> bool:
    return all(cell.casefold() in FLAGS or cell in ("0", "1", "0.0", "1.0") for cell in cells)


def are_values(cells: list[str]) -> bool:
    numbers = sum(is_numeral(cell) or cell.casefold() in FLAGS for cell in cells)
    return 2 * numbers > len(cells)


def body_under(table: TextTable, header: Row, delimiter: str) -> Body:
    """R writes no name over its row names."""
    rows = list(islice(table.rows(delimiter, header.line), 50))
    shifted = bool(rows) and all(len(row.cells) == len(header.cells) + 1 for row in rows)
    shifted &= len({row.cells[0] for row in rows}) == len(rows) and any(r.cells[-1] for r in rows)
    shifted &= all(row.cells[0].isdecimal() for row in rows) and (
        table.line(rows[0].line).startswith('"') or rows[0].cells[0] == "1" if rows else False
    )
    names = [""] * shifted + header.cells
    return Body(table, delimiter, header.line, names, len(names), header.cells)


def layout_as_told(table: TextTable, columns: list[str], format: str | None) -> Layout | None:
    """None if the columns are not names in a header. Numbers are not: any row may hold them."""
    for row, delimiter in () if all(map(str.isdecimal, columns)) else table.candidate_headers():
        if all(position(name, row.cells) is not None for name in columns):
            body = body_under(table, row, delimiter)
            return layout_at(body, [position(name, body.names) or 0 for name in columns], format)
    return None


def position(name: str, names: list[str]) -> int | None:
    for key in (str, heading):
        if key(name) and key(name) in (keys := list(map(key, names))):
            return keys.index(key(name))
    return None


def layout_at(body: Body, columns: list[int], format: str | None) -> Layout:
    """A third column is the tie, unless it is named or filled like the second."""
    source, *rest = columns
    if (
        len(set(columns)) < max(2, len(columns))
        or not 0 <= min(columns) <= max(columns) < body.width
    ):
        raise InputError(
            f"--columns: name the source and then the target, among the {body.width} columns of "
            f"{body.table.source.path}"
        )
    if len(rest) == 2 and format != "adjacency":
        third = cells_in(list(islice(body.rows(), SAMPLE_ROWS)), rest[1])
        second, name = (body.name(column) for column in rest)
        alike = _TARGET.fullmatch(_words([second, name])[1]) or stem(second) == stem(name) != ""
        if format == "edges" or are_flags(third) or (are_values(third) and not alike):
            return Layout(body, source, rest[:1], rest[1])
    return Layout(body, source, rest)


def layout_by_header(table: TextTable, only_in_comment: bool = False) -> Layout | None:
    for row, delimiter in table.candidate_headers():
        if not names_the_ends(row.cells) or (
            only_in_comment and not is_comment(table.line(row.line))
        ):
            continue
        following = next(table.rows(delimiter, after=row.line), row)
        # A sentence such as "links from A to B" must not pass for a header.
        if delimiter == " " or is_comment(table.line(row.line)):
            delimiter = table.likely_delimiter
            width = len(split(table.line(following.line), delimiter))
            if len(body_under(table, row, delimiter).names) != width:
                continue
        if layout := _named_layout(body_under(table, row, delimiter)):
            return layout
    return None


def names_the_ends(cells: list[str]) -> bool:
    return all(_ends(_words(cells)))


def _words(cells: list[str]) -> list[str]:
    """Names to match. A last letter counts as a number, as in friend_a, only if it is a word of
    its own or another column differs in just that letter: toa is not "to A"."""
    names = list(map(heading, cells))
    lettered = [_LETTERED.fullmatch(name) for name in names]
    shapes = Counter((match[1], match[3]) for match in lettered if match)
    for index, match in enumerate(lettered):
        if match and (
            shapes[match[1], match[3]] > 1 or match[2] in re.split(r"[\W_]", cells[index].lower())
        ):
            names[index] = match[1] + _LETTERS[match[2]] + match[3]
    return names


def _ends(names: list[str]) -> tuple[list[int], list[int]]:
    sources = [k for k, name in enumerate(names) if name == "source"] or _matching(_SOURCE, names)
    sources = sources or _matching(re.compile(f"{_THING}+"), names)
    return sources, [k for k in _matching(_TARGET, names) if k not in sources]


def _matching(pattern: re.Pattern[str], names: list[str]) -> list[int]:
    return [index for index, name in enumerate(names) if pattern.fullmatch(name)]


def _named_layout(body: Body) -> Layout | None:
    names, sample = _words(body.names), list(islice(body.rows(), SAMPLE_ROWS))
    sources, targets = _ends(names)
    if names[sources[0]][-1] == "1" and _are_people(body, sample, sources[0], targets[0]):
        return None
    flags = [k for k in range(body.width) if (cells := cells_in(sample, k)) and are_flags(cells)]
    targets = [k for k in targets if k not in flags] or targets
    # Beside a column named target, only numbered ones are further targets.
    if "target" in names:
        targets = [k for k in targets if names[k] == "target" or names[k][-1].isdigit()]
    stems = {names[k].rstrip("0123456789") for k in targets}
    if len(sources) > 1 or (len(stems) > 1 and not any(names[k][-1].isdigit() for k in targets)):
        choices = f"{quoted(map(body.name, sources))} and {quoted(map(body.name, targets))}"
        raise body.table.error(
            body.after,
            f"is ambiguous: a link's ends may be among {choices}; {CHOOSE}",
        )
    if len(targets) > 1:
        return Layout(body, sources[0], targets)
    others = [k for k in range(body.width) if k not in (*sources, *targets)]
    return Layout(
        body, sources[0], targets, value_column(body, sample, sources[0], targets[0], others)
    )


def _are_people(body: Body, sample: list[Row], source: int, target: int) -> bool:
    """A link between people called node1 and node2 is no header."""
    start, ends = heading(body.names[source])[:-1], {body.names[source], body.names[target]}
    return any(
        heading(cell).startswith(start) for row in sample[:1] for cell in row.cells[:2]
    ) or any(ends.intersection(row.cells) for row in sample)


def value_column(
    body: Body, sample: list[Row], source: int, target: int, others: list[int]
) -> int | None:
    """One named as a tie or weight; or, in a table of all pairs, the one that says yes or no."""
    names = list(map(heading, body.names))
    named = [k for k in others if _VALUE.fullmatch(names[k]) and are_values(cells_in(sample, k))]
    flags = [k for k in others if (cells := cells_in(sample, k)) and are_flags(cells)]
    pairs = {
        frozenset(row.cells[k] for k in (source, target))
        for row in sample
        if len(row.cells) > max(source, target)
    }
    people = len(set().union(*pairs))
    all_pairs = people > 2 and sum(len(pair) == 2 for pair in pairs) == people * (people - 1) // 2
    choices = [k for k in named if names[k] == "effect"] or named or (flags if all_pairs else [])
    zero_in = [
        [cell.casefold() in ("0", "0.0", "false", "no") for cell in cells_in(sample, k)]
        for k in choices
    ]
    if any(zeros != zero_in[0] and (any(zeros) or any(zero_in[0])) for zeros in zero_in):
        ends = f"{body.name(source)},{body.name(target)}"
        raise body.table.error(
            body.after,
            f"is ambiguous: each of {quoted(map(body.name, choices))} may say who is linked; "
            f"name one as the third of --columns {ends},TIE",
        )
    return choices[0] if choices else None
