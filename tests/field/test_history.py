import numpy as np
import pytest

from netbandit import InputError, Network, as_network
from netbandit.field.history import read_history

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")
NETWORK = as_network([[0, 1], [1, 0]], labels=["007", "NA"])
HEADER = "round,unit,treated,outcome\n"
CLEAN = HEADER + "1,007,1,0.5\n1,NA,0,-1234.25\n2,007,0,\n2,NA,1,3\n"
FORMS = {
    "clean": CLEAN,
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "quoted thousands": CLEAN.replace("-1234.25", '"-1,234.25"'),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "title": "Outcome by round and unit, treated or not\n\n# note\n" + CLEAN + "\n,,,\n",
    "title over spaces": "Outcome by round and unit, treated or not\n" + CLEAN.replace(",", " "),
    "columns": "OUTCOME,note, Unit ,Round,Treated\n3,x,na,2,YES\nn/a,,007,2.0,no\n"
    "0.5,,007,01,True\n\u22121234.25,,NA,1,FALSE\n",
    "signs": HEADER + "1,007,+1,0.5\n1,NA,-1,-1234.25\n2,007,-1,NaN\n2,NA,+1,3\n",
    "joined files": CLEAN.replace("2,007", HEADER + "2,007"),
}


def read(folder, text, encoding="utf-8", network=NETWORK):
    (folder / "history.csv").write_bytes(text.encode(encoding))
    return read_history(folder / "history.csv", network)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_form_gives_the_same_history(tmp_path, form, encoding):
    history = read(tmp_path, FORMS[form].replace("\n", "\r\n"), encoding)
    np.testing.assert_array_equal(history.actions, [[1, -1], [-1, 1]])
    np.testing.assert_array_equal(history.outcomes, [[0.5, -1234.25], [np.nan, 3]])


@pytest.mark.parametrize("text", ["", HEADER, "# nothing yet\n"])
def test_a_history_may_be_empty(tmp_path, text):
    assert read(tmp_path, text).actions.shape == (0, 2)


@pytest.mark.parametrize("first", [0, 1])
def test_positions_may_count_from_zero_or_one(tmp_path, first):
    text = f"{HEADER}1,{first + 1},0,2\n1,{first},1,5\n"
    history = read(tmp_path, text, network=Network(range(1, 3), NETWORK.support))
    assert history.labels == [str(first), str(first + 1)]
    assert history.outcomes.tolist() == [[5, 2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "3,7,1,0\n", "line 6: unit '7' is not in the network"),
        (CLEAN.replace("2,NA,1", "2,NA,"), "line 5: the treatment is missing"),
        (CLEAN.replace("2,NA,1", "2,NA,2"), "line 5: the treatment '2' is not understood"),
        (CLEAN + "3,NA,1,0\n", "line 6: round 3, unit '007' has no row"),
        (CLEAN + "1,NA,1,0\n", "line 6: round 1, unit 'NA' is repeated from line 3"),
        (CLEAN.replace("2,007,0", "2,007,-1"), "line 4: the treatments are ambiguous"),
        (CLEAN.replace("0.5", "0,5"), "line 2: is ambiguous"),
        (CLEAN.replace("0.5", "much"), "line 2: 'much' is not a finite number"),
        (CLEAN.replace("0.5", "inf"), "line 2: 'inf' is not a finite number"),
        (CLEAN.replace("0.5", '"0,5"'), "line 3: '-1234.25' is not a finite number"),
        (HEADER + '1,007,1,"1,234"\n1,NA,1,2\n', "line 2: '1,234' is ambiguous"),
        (CLEAN.replace("treated", "group"), "line 1: the header lacks treated"),
        (CLEAN.replace("outcome", "outcome,Outcome"), "line 1: is ambiguous: two columns"),
    ],
)
def test_a_bad_history_gets_its_line_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"history.csv, {message}"):
        read(tmp_path, text)
