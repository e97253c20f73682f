import csv
import io

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbandit import InputError, InputWarning, read_network
from netbandit.inputs.network_files import read_effects

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")
LABELS = ["007", "7", "NA", "Zoë"]
PATH = np.eye(4, dtype=bool) | np.eye(4, k=1, dtype=bool) | np.eye(4, k=-1, dtype=bool)
CLEAN = "source,target\n007,7\n7,NA\nNA,Zoë\n"
GRAPHML = "\n".join(networkx.generate_graphml(networkx.path_graph(LABELS)))
LABELLED = {
    "clean": CLEAN,
    "no header": CLEAN.split("\n", 1)[1],
    "matrix, rearranged": "na,ZOË,Who,7,007,Note\n0,0,007,1,0,new\n1,0,7,0,1,\n0,1,NA,1,0,\n"
    "1,0,Zoë,0,0,\n",
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "title": "Links from one to another, 2026\n\n" + CLEAN,
    "title over spaces": "Links from one to another\n" + CLEAN.replace(",", " "),
    "title, no header": "My village\n" + CLEAN.split("\n", 1)[1],
    "comments": "# from a survey\n" + CLEAN.replace("7,NA\n", "\n# moved, away\n7,NA\n,\n"),
    "header in a comment": "# FromNodeId\tToNodeId\n007\t7\n7\tNA\nNA\tZoë\n",
    "columns": 'Note;TO;From\n"a;\nb";7;007\n;NA;7\nx;Zoë;NA\n',
    "other header": CLEAN.replace("source,target", "Person,Friend"),
    "repeats": CLEAN + "7,007\n007,7\n7,7\n",
    "networkx": "007 7 {}\n7 NA {'weight': 2}\nNA Zoë {}\n",
    "matrix": ",007,7,NA,Zoë\n007,0,1,0,0\n7,1,0,1,0\nNA,0,1,0,1\nZoë,0,0,1,0\n",
    "matrix, shuffled": "T;;;;\nid;NA;7;007;Zoë\n"
    "Zoë;0,5;0;0;0\n007;0;1;0;0\n7;1;0;1;0\nNA;0;1;0;1\n",
    "matrix from R": '"007" "7" "NA" "Zoë"\n'
    '"007" 0 1 0 0\n"7" 1 0 1 0\n"NA" 0 1 0 1\n"Zoë" 0 0 1 0\n',
    "matrix, header only": "007,7,NA,Zoë\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
    "matrix, row labels only": "007,0,1,0,0\n7,1,0,1,0\nNA,0,1,0,1\nZoë,0,0,1,0\n",
    "graphml": GRAPHML,
}
UNLABELLED = {
    "matrix": "0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
    "triangle": "A title\n0 1.0e+00 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
    "numbered links": "who,whom\n3,4\n1,2\n2,3\n",
    "matrix market": "%%MatrixMarket matrix coordinate pattern symmetric\n"
    "% c\n4 4 3\n2 1\n3 2\n4 3 ",
}


def saved(folder, text, encoding="utf-8"):
    path = folder / "network.txt"
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("form", LABELLED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_every_form_gives_the_same_network(tmp_path, form, encoding):
    text = LABELLED[form] if encoding == "utf-8" else LABELLED[form].replace("\n", "\r\n")
    network = read_network(saved(tmp_path, text, encoding))
    assert network.labels == LABELS
    np.testing.assert_array_equal(network.support.toarray(), PATH)


@pytest.mark.parametrize("form", UNLABELLED)
def test_people_without_labels_are_numbered(tmp_path, form):
    network = read_network(saved(tmp_path, UNLABELLED[form]))
    assert list(map(str, network.labels)) == ["1", "2", "3", "4"]
    np.testing.assert_array_equal(network.support.toarray(), PATH)


LABEL = st.text("abZ09 ,;\"'=#é-", min_size=1, max_size=5).map(str.strip).filter(bool)


@given(
    links=st.lists(st.tuples(LABEL, LABEL), min_size=1, max_size=12), mark=st.sampled_from(",;\t")
)
def test_any_labels_survive(tmp_path, links, mark):
    text = io.StringIO()
    csv.writer(text, delimiter=mark, quoting=csv.QUOTE_ALL).writerows(
        [("source", "target"), *links]
    )
    network = read_network(saved(tmp_path, text.getvalue()), directed=True)
    found = {
        (network.labels[j], network.labels[i]) for i, j in np.argwhere(network.support.toarray())
    }
    assert found == {*links, *((label, label) for link in links for label in link)}


def test_people_called_node1_and_node2_are_not_a_header(tmp_path):
    network = read_network(saved(tmp_path, "node1,node2\nnode3,node4\n"))
    assert network.labels == ["node1", "node2", "node3", "node4"]


def test_an_empty_target_lists_a_person_without_links(tmp_path):
    network = read_network(saved(tmp_path, "source,target\na,b\nc,\n"))
    assert network.support.sum(axis=0).tolist() == [2, 2, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no network"),
        ("source,target\n", "before any link"),
        ("source,target\na,b\nc\n", "line 3: a link needs two people"),
        ("source,target\na,b,c\n", "line 2: has 3 cells"),
        ('source,target\n"a,b\nc,d\n', "line 2: a quotation mark"),
        ("source,target\na,#b\n#b,c\n", "line 3: is ambiguous"),
        ("Who,Whom\nann,bob\nbob,cy\n", "line 1: is ambiguous"),
        ("1,2,5\n2,3,1\n3,1,2\n", "line 1: the file is ambiguous"),
        ("ann bob\nbob cy dee\nann cy\n", "line 2: is ambiguous"),
        ("0,1,0,0\n1,0,1,0\n", "must be square"),
        ("0,1,0,0\n1,0,1\n0,1,0,1\n0,0,1,0\n", "line 2: has 3 values"),
        ("0,1,0,0\n1,0,x,0\n0,1,0,1\n0,0,1,0\n", "line 2: 'x'"),
        (",a,b\na,0,1\nc,1,0\n", "line 3: row 'c'"),
        ("target\nJosé\n007\n", "line 1: a link needs two people"),
        ("<graphml><graph>", "not valid GraphML"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n5 1 1\n",
            "not valid Matrix Market",
        ),
        ("%%MatrixMarket matrix coordinate real general\n99999999999 99999999999 0\n", "declares"),
        ("PK\x03\x04", "save it as CSV"),
    ],
)
def test_a_bad_file_gets_its_place_and_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"network.txt.*{message}"):
        read_network(saved(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        "0.5,-2\n0,0.25\n",
        "0,5;-2\n0;0,25\n",
        ",b,a\nb,0.25,0\na,-2,0.5\n",
        "Effect,Target,Source\n0.5,a,a\n-2,a,b\n0.25,b,b\n-2,a,b\n",
        "%%MatrixMarket matrix array real general\n2 2\n0.5\n0\n-2\n0.25\n",
    ],
)
def test_effects_keep_their_values_and_direction(tmp_path, text):
    assert read_effects(saved(tmp_path, text)).toarray().tolist() == [[0.5, -2], [0, 0.25]]


def test_conflicting_effects_are_refused(tmp_path):
    with pytest.raises(InputError, match="line 3: gives line 2's link another effect"):
        read_effects(saved(tmp_path, "source,target,effect\na,b,1\na,b,2\n"))


def test_a_file_in_two_encodings_is_refused(tmp_path):
    (tmp_path / "mixed.csv").write_bytes(CLEAN.encode() + "Zoë,7\n".encode("cp1252"))
    with pytest.raises(InputError, match="is not wholly in UTF-8"):
        read_network(tmp_path / "mixed.csv")


def test_labels_that_differ_in_case_alone_get_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="'ANN' and 'Ann' are read as two people"):
        assert read_network(saved(tmp_path, "source,target\nAnn,Bo\nBo,ANN\n")).size == 3


def test_a_row_of_totals_is_not_a_person(tmp_path):
    with pytest.warns(InputWarning, match="line 3: left out 'Total'"):
        assert read_effects(saved(tmp_path, "source,target,effect\na,b,2\nTotal,,2\n")).shape == (
            2,
            2,
        )
    with pytest.raises(InputError, match="line 3: has an effect but no target"):
        read_effects(saved(tmp_path, "source,target,effect\na,b,2\nc,,2\n"))
