"""What is lost or changed when a file is saved: each kind is read rightly, named or refused."""

import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbandit import InputError, InputWarning, as_network, read_history, read_network
from netbandit.field.rosters import read_eligible

pytestmark = pytest.mark.filterwarnings("error::netbandit.InputWarning")

PEOPLE = as_network(np.ones((3, 3)), labels=["1", "2", "3"])
HEADER = "round;unit;treated;outcome\n"
RUSSIAN = ["Аня", "Боря", "Глеб"]


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


def rows_of(rounds, units=PEOPLE.labels):
    """Each outcome is its round's place in `rounds`."""
    return [f"{name};{unit};1;{k}\n" for k, name in enumerate(rounds) for unit in units]


@given(cents=st.lists(st.integers(0, 99_999), min_size=3, max_size=150))
def test_amounts_in_euros_are_read_without_a_word(saved, cents):
    cents = cents[: len(cents) // 3 * 3]
    rows = [f"{k // 3};{k % 3 + 1};1;{c // 100},{c % 100:02} €\r\n" for k, c in enumerate(cents)]
    history = read_history(saved(HEADER + "".join(rows), "cp1252"), PEOPLE)
    np.testing.assert_allclose(history.outcomes.ravel(), np.divide(cents, 100))


def test_another_code_page_is_shown_and_its_flag_gives_the_names(saved):
    path = saved("source,target\n{0},{1}\n{1},{2}\n".format(*RUSSIAN), "cp1251")
    with pytest.warns(InputWarning, match="has the label 'Àíÿ'.* --encoding"):
        read_network(path)
    network = read_network(path, encoding="cp1251")
    assert network.labels == RUSSIAN
    path = saved(HEADER + "".join(rows_of([1], RUSSIAN)), "cp1251")
    with pytest.raises(InputError, match=r"'Àíÿ' is not in the network.* --encoding"):
        read_history(path, network)


@pytest.mark.parametrize("by_unit", [False, True])
@pytest.mark.parametrize(
    "rounds",
    [
        [50, 51, 52, 1, 2, 3],
        [48, 49, 50, 2, 3],
        [52, 1],
        ["11", "12", "02", "03"],
        [29, 30, 31, 1, 2],
        [*range(27, 53), *range(1, 27)],
        [f"week {k}" for k in (51, 52, 53, 1)],
    ],
    ids=str,
)
def test_a_calendar_that_starts_again_is_refused(saved, rounds, by_unit):
    rows = rows_of(rounds)
    rows = sorted(rows, key=lambda row: row.split(";")[1]) if by_unit else rows
    with pytest.raises(InputError, match=r"order of the rounds is ambiguous.* date"):
        read_history(saved(HEADER + "".join(rows)), PEOPLE)


def test_weeks_around_new_year_are_doubted_even_when_sorted(saved):
    with pytest.warns(InputWarning, match="order of the rounds is ambiguous"):
        read_history(saved(HEADER + "".join(rows_of([1, 2, 3, 50, 51, 52]))), PEOPLE)


@pytest.mark.parametrize(
    "rounds",
    [[1, 2, 3], [1, 3, 6, 12], [1, 4, 12, 26, 52], range(1, 13), range(5, 13), range(1, 53)],
    ids=str,
)
def test_other_orders_of_the_rows_are_no_calendar(saved, rounds):
    rows = rows_of(rounds)
    shuffles = [np.random.default_rng(seed).permutation(rows) for seed in range(10)]
    as_text = sorted(rows, key=lambda row: row.split(";")[0])
    for order in [rows, rows[::-1], as_text, *shuffles]:
        history = read_history(saved(HEADER + "".join(order)), PEOPLE)
        assert history.outcomes[:, 0].tolist() == list(range(len(rounds)))


def test_two_parts_that_were_joined_in_the_wrong_order_are_no_calendar(saved):
    rows = rows_of(range(1, 9))
    history = read_history(saved(HEADER + "".join(rows[12:] + rows[:12])), PEOPLE)
    assert history.outcomes[:, 0].tolist() == list(range(8))


@pytest.mark.parametrize(
    "text",
    [
        "#rain ann\nann bo\nbo cy\n",
        "source;target\nann;bo\n# 7;ann\nbo;cy\n",
        "source,target\nann,bo\n%cy,bo\n",
        "ann: bo, cy\n#rain: bo\n",
    ],
)
def test_a_row_that_passes_for_a_comment_is_named(saved, text):
    with pytest.warns(InputWarning, match="left out 1 comment"):
        read_network(saved(text))


def test_a_history_names_its_commented_rows_and_a_roster_keeps_its_people(saved):
    text = HEADER + "".join(rows_of([1, 2])) + "#3;1;1;0\n"
    with pytest.warns(InputWarning, match="line 8: left out 1 comment"):
        assert len(read_history(saved(text), PEOPLE).rounds) == 2
    network = as_network(np.eye(3), labels=["#rain", "ann", "bo"])
    assert read_eligible(saved("unit\n#rain\nbo\n"), network).tolist() == [True, False, True]


@pytest.mark.parametrize("rounded", ["2.54712E+11", "2,54712E+11", "3E+11", "1.23457e+06"])
def test_a_rounded_id_is_refused_in_a_network_and_in_a_history(saved, rounded):
    with pytest.raises(InputError, match=r"line 3: the id .* was rounded"):
        read_network(saved(f"source;target\n1;2\n2;{rounded}\n"))
    with pytest.raises(InputError, match=r"line 2: the id .* was rounded"):
        read_history(saved(f"{HEADER}1;{rounded};1;0\n"), PEOPLE)


@pytest.mark.parametrize("whole", ["1e+05", "1.2e+07", f"{254712:.18e}"])
def test_an_id_that_has_lost_no_digit_is_read(saved, whole):
    network = read_network(saved(f"source,target\n1,2\n2,{whole}\n"))
    assert network.labels == ["1", "2", str(int(float(whole)))]


@pytest.mark.parametrize("mark", [",", ";", " "])
def test_a_quotation_mark_in_a_comment_opens_no_cell(saved, mark):
    text = f'# from{mark}"Ties\nsource{mark}target\n"a"{mark}b\nb{mark}"c"\n'
    assert read_network(saved(text)).labels == ["a", "b", "c"]


def test_a_line_inside_a_quoted_cell_is_no_comment(saved):
    with pytest.warns(InputWarning, match="spans the lines 2 to 3"):
        assert read_network(saved('source,target\na,"b\n# 2"\na,c\n')).size == 3


@pytest.mark.parametrize("end", ["", 'x,y"\n'])
def test_a_stray_quotation_mark_in_a_large_file_gets_its_line(saved, end):
    rows = "".join(f"person{k},person{k + 1}\n" for k in range(400_000))
    with pytest.raises(InputError, match=r"line 3: .*quotation mark"):
        read_network(saved(f'source,target\na,b\nb,"c\n{rows}{end}'))


@pytest.mark.parametrize(("inside", "between"), [(";", ","), ("\t", ";"), (",", "|"), (";", " ")])
def test_nothing_inside_quotation_marks_separates(saved, inside, between):
    a, b, c = (f'"{name}{inside}x"' for name in "abc")
    network = read_network(saved(f"{a}{between}{b}\n{b}{between}{c}\n"))
    assert network.labels == [f"{name}{inside}x" for name in "abc"]


def workbook(treated, outcome, as_saved=b"><f>A1</f><v />"):
    """The formula =A1 is stored as `as_saved`, which follows the cell's address."""
    book, first, second = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in [HEADER.strip().split(";"), [1, 1, 1, 5], [1, 2, 0, 6], [1, 3, treated, outcome]]:
        book.active.append(row)
    book.save(first)
    with zipfile.ZipFile(first) as old, zipfile.ZipFile(second, "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            new.writestr(name, content.replace(b"><f>A1</f><v />", as_saved))
    return second.getvalue()


@pytest.mark.parametrize(
    ("as_saved", "outcome"), [(b"><f>A1</f><v>7</v>", 7), (b' t="str"><f>A1</f><v></v>', np.nan)]
)
def test_a_formula_with_a_saved_value_is_read_without_a_word(saved, as_saved, outcome):
    history = read_history(saved(workbook(1, "=A1", as_saved)), PEOPLE)
    np.testing.assert_array_equal(history.outcomes, [[5, 6, outcome]])


def test_an_error_names_the_formulas_that_may_have_caused_it(saved):
    refused = pytest.raises(InputError, match=r"treatment is missing.* 1 formula has no saved")
    with warnings.catch_warnings(action="ignore"), refused:
        read_history(saved(workbook("=A1", 7)), PEOPLE)
