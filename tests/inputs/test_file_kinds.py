"""Survey forms, odd matrices and other programs' formats: read rightly, or refused with the flag."""

import io
import json
import warnings
from functools import partial

import networkx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbandit import InputError, as_network, read_history, read_network, simulate
from netbandit.inputs.network_files import read_effects
from tests.support import run_netbandit

# Five people: a triangle with a tail, and one without links.
LINKS = [(0, 1), (0, 2), (1, 2), (2, 3)]
NAMES = ["Ann", "Bo", "Cy", "Dee", "Eve"]
GRAPH = networkx.Graph(LINKS)
GRAPH.add_node(4)
NAMED = networkx.relabel_nodes(GRAPH, dict(enumerate(NAMES)))
MATRIX = networkx.to_numpy_array(GRAPH, dtype=int)
NUMBERS = [1, 2, 3, 4, 5]


def frame(index=NAMES, columns=NAMES, values=MATRIX):
    return pd.DataFrame(values, index=index, columns=columns)


def with_totals(table):
    table = table.assign(Total=table.sum(axis=1))
    return pd.concat([table, table.sum().to_frame("Total").T])


def all_pairs(name, yes, no):
    rows = [(NAMES[a], NAMES[b], yes if MATRIX[a, b] else no) for a in range(5) for b in range(a)]
    return pd.DataFrame(rows, columns=["ego", "alter", name]).to_csv(index=False)


def binary(write):
    write(content := io.BytesIO())
    return content.getvalue()


def graphml(body, keys=""):
    nodes = "".join(f'<node id="{name}"/>' for name in NAMES)
    return f'<graphml xmlns="urn:other">{keys}<graph edgedefault="undirected">{nodes}{body}</graph></graphml>'


EDGES = "".join(f'<edge source="{a}" target="{b}"/>' for a, b in NAMED.edges)
PAIRS = pd.DataFrame([*NAMED.edges, ("Eve", None)], columns=["from", "to"])
NUMBERED = "ego,alter\n1,2\n1,3\n2,3\n3,4\n"
# The content, and what the warning must say, if there has to be one.
READ = {
    "numbered columns": (frame(columns=range(5)).to_csv(index=False), ""),
    "prefixed columns": (frame(columns=[f"id{k}" for k in NUMBERS]).to_csv(index=False), ""),
    "numbered both ways": (frame(range(5), range(5)).to_csv(), ""),
    "prefixed names": (frame(columns=[f"knows_{name}" for name in NAMES]).to_csv(), ""),
    "friend columns, 0 or 1": (
        frame(NUMBERS, [f"friend{k}" for k in NUMBERS]).to_csv(index_label="id"),
        "",
    ),
    "V columns, named rows": (frame(columns=[f"V{k}" for k in NUMBERS]).to_csv(), ""),
    "named columns, row numbers": (frame(index=range(5)).to_csv(), ""),
    "corner that names the ends": (frame().to_csv(index_label="from/to"), ""),
    "number in the corner": (frame(NUMBERS, NUMBERS).to_csv(index_label="0"), ""),
    "totals": (with_totals(frame()).to_csv(), "Total"),
    "totals without labels": (with_totals(frame()).to_csv(index=False, header=False), "totals"),
    "age beside a matrix": (frame().assign(age=[30, 41, 52, 23, 34]).to_csv(), "age"),
    "blanks for zeros": (frame().replace(0, "").to_csv(), ""),
    "dashes on the diagonal": (frame().astype(str).mask(np.eye(5, dtype=bool), "-").to_csv(), ""),
    "ticked boxes": (frame().replace({0: "", 1: "x"}).to_csv(), ""),
    "no answer": (frame().astype(str).T.assign(Dee="NA").T.to_csv(), "missing"),
    "no answer as a code": (frame().T.assign(Dee=-99).T.to_csv(), "-99"),
    "tie": (all_pairs("tie", "TRUE", "FALSE"), "zero or false"),
    "tie named friend": (all_pairs("friend", "yes", "no"), "friend"),
    "all pairs, any name": (all_pairs("lends_rice", 1, 0), "lends_rice"),
    "weights without header": ("1 2 .5\n1 3 2\n2 3 1\n3 4 1\n4 5 0\n1 5 0\n", "zero"),
    "index column": (PAIRS.to_csv(), "left out the column '1'"),
    "row numbers, no header": (PAIRS.to_csv(header=False), "left out the column '1'"),
    "automatic names": (PAIRS.set_axis(["V1", "V2"], axis=1).to_csv(index=False), ""),
    "pandas' names": (PAIRS.set_axis([0, 1], axis=1).to_csv(index=False), ""),
    "total": (NUMBERED + "5,\nTotal,4\n", "Total"),
    "code 999": (NUMBERED + "5,999\n", "999"),
    "code NA": (PAIRS.to_csv(index=False, na_rep="NA"), "NA"),
    "floats": ("ego,alter\n1,2.0\n1,3.0\n2,3.0\n3,4.0\n5,\n", ""),
    "survey": ("id,age,friend_1,friend_2\n1,30,2,3\n2,41,3,0\n3,9,4,\n4,7,-9,\n5,8,,\n", "age"),
    "survey, any names": ("who,q1,q2\nAnn,Bo,Cy\nBo,Cy,\nCy,Dee,Ann\nDee,,\nEve,,\n", ""),
    "names in a cell": ('name,friends\nAnn,"Bo, Cy"\nBo,Cy\nCy,Dee; Ann\nDee,\nEve,\n', ""),
    "a question as header": (
        'Pupil,Who do you play with?\nAnn,"Bo, Cy"\nBo,Cy\nCy,Dee\nDee,\nEve,\n',
        "",
    ),
    "markdown": (
        "| from | to |\n|:---|---:|\n"
        + "".join(f"| {a} | {b or ''} |\n" for a, b in PAIRS.fillna("").values),
        "",
    ),
    "rule under the header": (PAIRS.to_csv(index=False).replace("\n", "\n----,----\n", 1), ""),
    "names with colons": ("Ann: Bo Cy\nBo: Cy\nCy: Dee\nDee:\nEve:\n", ""),
    "colons and commas": ("Ann: Bo, Cy\nBo: Cy\nCy: Dee\nDee:\nEve:\n", ""),
    "python lists in cells": ('id,friends\n1,"[2, 3]"\n2,[3]\n3,[4]\n4,[]\n5,[]\n', ""),
    "python lists of names": (
        pd.Series({n: list(NAMED[n]) for n in NAMES}, name="friends").to_csv(index_label="name"),
        "",
    ),
    "footnote": (PAIRS.to_csv(index=False) + ",\nSource: our survey,\n", "caption"),
    "second header": (
        NUMBERED.replace("\n", "\nYour number,A friend's number\n", 1) + "5,\n",
        "caption",
    ),
    "adjacency list": ("\n".join(networkx.generate_adjlist(NAMED)), ""),
    "adjacency list with colons": ("1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n5:\n", ""),
    "excel": (binary(lambda file: PAIRS.to_excel(file, index=False, startrow=2, startcol=1)), ""),
    "excel matrix": (binary(lambda file: frame().to_excel(file)), ""),
    "stata": (
        binary(
            lambda file: (
                PAIRS.fillna("")
                .astype("category")
                .rename(columns={"from": "ego", "to": "alter"})
                .to_stata(file, write_index=False)
            )
        ),
        "",
    ),
    "gml": (
        "\n".join(networkx.generate_gml(NAMED)).replace(
            "  edge [", "edge [ source 0 target 1 ] edge [", 1
        ),
        "",
    ),
    "gexf": ("\n".join(networkx.generate_gexf(NAMED)), ""),
    "pajek": ("\n".join(networkx.generate_pajek(NAMED)), ""),
    "pajek, lists": ("*Vertices 5\n*Arcs\n3 4\n*Edgeslist\n1 2 3\n2 3\n", ""),
    "graphml, parallel": (graphml(EDGES + EDGES), ""),
    "graphml, default weight": (
        graphml(
            EDGES.replace("/>", '><data key="w">2</data></edge>')
            + '<edge source="Ann" target="Eve"/>',
            '<key id="w" for="edge" attr.name="weight"><default>0</default></key>',
        ),
        "weight is zero",
    ),
    "graphml, second graph": (
        graphml(EDGES).replace("</graphml>", '<graph id="later"/></graphml>'),
        "later",
    ),
    "matrix market": (
        "%MatrixMarket matrix coordinate integer symmetric\n5 5 4\n2 1 .5\n3 1 1\n3 2 1\n4 3 2.5D-02\n",
        "fractions",
    ),
}
# The content, what the refusal says, and the keywords that settle it.
SETTLED = {
    "a verb between the ends": (
        "Ann knows Bo\nAnn knows Cy\nBo knows Cy\nCy knows Dee\n",
        "--columns",
        {"columns": "1,3"},
    ),
    "four by four": (
        "1,2,7,1200\n1,3,1,1300\n2,3,2,1400\n3,4,1,1500\n",
        "--format",
        {"format": "edges"},
    ),
    "optional third": ("1,2,3\n2,3\n3,4\n4,3\n", "--format", {"format": "adjacency"}),
    "unknown names": ("when,x,y\n9,1,2\n9,1,3\n9,2,3\n8,3,4\n", "--columns", {"columns": "x,y"}),
    "two ties": (
        "ego,alter,tie,weight\n1,2,1,0\n1,3,1,2\n2,3,1,2\n3,4,1,2\n1,4,0,2\n",
        "--columns",
        {"columns": ["ego", "alter", "tie"]},
    ),
    "numbered pairs": (
        "dyad,p,q,tie\n1,1,2,1\n2,1,3,1\n3,1,4,0\n4,2,3,1\n5,3,4,1\n",
        "--columns",
        {"columns": "p,q,tie"},
    ),
    "village first": (
        "village,p,q,tie\n1,1,2,1\n1,1,3,1\n1,1,4,0\n1,2,3,1\n1,3,4,1\n",
        "--columns",
        {"columns": "p,q,tie"},
    ),
    "numbered pairs, no header": (
        "1,11,12,1\n2,11,13,1\n3,11,14,0\n4,12,13,1\n5,13,14,1\n",
        "--columns",
        {"columns": "2,3,4"},
    ),
    "ends in later columns": (
        "a,Ann,Bo\na,Ann,Cy\nb,Bo,Cy\nb,Cy,Dee\n",
        "--columns",
        {"columns": "2,3"},
    ),
    "weights or labels": (
        "0,1,2,3,4\n1,0,2,3,0\n2,2,0,5,0\n3,3,5,0,1\n4,0,0,1,0\n",
        "labelled-matrix",
        {"format": "labelled-matrix"},
    ),
}


def saved(folder, content, name="file"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def warned(call, *arguments, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return call(*arguments, **keywords), " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("kind", READ)
def test_each_kind_of_file_gives_the_network(tmp_path, kind):
    content, says = READ[kind]
    network, said = warned(read_network, saved(tmp_path, content))
    np.testing.assert_array_equal(network.support.toarray(), MATRIX + np.eye(5))
    assert says in said if says else not said
    assert "Ann" not in str(content) or list(network.labels) == NAMES


@pytest.mark.parametrize("kind", SETTLED)
def test_a_file_with_two_readings_is_refused_until_the_flag_settles_it(tmp_path, kind):
    content, flag, keywords = SETTLED[kind]
    with pytest.raises(InputError, match=flag):
        read_network(saved(tmp_path, content))
    network, _ = warned(read_network, tmp_path / "file", **keywords)
    np.testing.assert_array_equal(network.support.toarray(), MATRIX[:4, :4] + np.eye(4))


@pytest.mark.parametrize("first", ["7777", "1234", "0123"], ids=["village", "row", "pandas"])
def test_a_number_before_each_pair_does_not_pass_without_a_word(tmp_path, first):
    text = "".join(f"{k},{a + 1},{b + 1}\n" for k, (a, b) in zip(first, LINKS, strict=True))
    try:
        said = warned(read_network, saved(tmp_path, text))[1]
    except InputError as error:
        said = str(error)
    assert "--columns 2,3" in said
    network, _ = warned(partial(read_network, columns="2,3"), saved(tmp_path, text))
    assert network.support.nnz - network.size == 2 * len(LINKS)


def test_names_before_colons_may_hold_spaces(tmp_path):
    network = read_network(saved(tmp_path, "# pupils, 2020\nAnn Li: Bo Ray\nBo Ray: Cy\nCy:\n"))
    assert list(network.labels) == ["Ann Li", "Bo Ray", "Cy"]


def test_a_rule_under_the_header_of_a_large_table_is_nobody(tmp_path):
    text = "from,to\n----,----\n" + "".join(f"p{k},p{k + 1}\n" for k in range(20_000))
    assert read_network(saved(tmp_path, text)).size == 20_001


@given(
    st.integers(0, 10**6), st.integers(4, 30), st.booleans(), st.booleans(), st.sampled_from([1, 9])
)
def test_any_matrix_from_pandas_is_a_matrix(tmp_path, seed, size, index, header, heaviest):
    rng = np.random.default_rng(seed)
    values = np.triu(
        rng.integers(1, heaviest + 1, (size, size)) * (rng.random((size, size)) < 0.4), 1
    )
    text = pd.DataFrame(values + values.T).to_csv(index=index, header=header)
    network, _ = warned(read_network, saved(tmp_path, text))
    np.testing.assert_array_equal(network.support.toarray(), values + values.T + np.eye(size) > 0)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("digraph G {\n a -> b\n}", "DOT"),
        ("(1, 2)\n(2, 3)\n", "list of pairs"),
        ("DL N=2\nDATA:\n0 1\n1 0", "UCINET"),
        ('[{"source": 1, "target": 2}]', "JSON"),
        (b"$FL2@(#) SPSS", "SPSS"),
        (binary(lambda file: PAIRS.to_parquet(file)), "Parquet"),
        (binary(lambda file: np.savez(file, MATRIX)), "zip archive"),
        ("*Vertices 10000000\n", "limit is 1,000,000"),
        ("%%MatrixMarket matrix coordinate pattern general\n10000000 10000000 0\n", "limit"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
    ],
)
def test_what_cannot_be_read_is_refused_under_its_own_name(tmp_path, content, name):
    with pytest.raises(InputError, match=name):
        read_network(saved(tmp_path, content))


def test_a_horizon_past_the_limit_is_refused():
    with pytest.raises(InputError, match=r"horizon: .*limit"):
        simulate("nse", horizon=10**12)


def test_effects_keep_fortran_exponents_and_refuse_parallel_edges_that_differ(tmp_path):
    text = "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 2.5D-02\n"
    assert read_effects(saved(tmp_path, text))[0, 1] == 0.025
    edges = "".join(
        f'<edge source="Ann" target="Bo"><data key="effect">{k}</data></edge>' for k in (1, 2)
    )
    with pytest.raises(InputError, match="parallel edges"):
        read_effects(saved(tmp_path, graphml(edges, '<key id="effect"/>')))


PEOPLE = as_network(np.ones((2, 2)), labels=["1", "2"])
LONG = pd.DataFrame(
    {
        "round": [1, 1, 2, 2],
        "unit": [1, 2, 1, 2],
        "treated": [1, 0, 0, 1],
        "outcome": [1200, 3.125, None, -4],
    }
)


def long(**columns):
    return LONG.assign(**columns).to_csv(index=False)


HISTORIES = {
    "other names": (
        LONG.set_axis(["Week", "HH ID", "arm", "income"], axis=1).to_csv(index=False),
        "",
    ),
    "words": (long(treated=["Treatment", "control", "untreated", "treated"]), ""),
    "money": (long(outcome=["$1,200.00", "$3.125", "", "($4)"]), ""),
    "euros": (long(outcome=["1.200,00 €", "3,125 €", "n/a", "-4 €"]), ""),
    "percent": (long(outcome=["1200%", "3.125 %", "", "-4%"]), ""),
    "code": (long(outcome=[1200, "3.1250", -9999, -4]), "-9999"),
    "padded units": (long(unit=["001", "2.0", "1", "02"]), ""),
    "dates": (long(round=["2024-12-30", "30 Dec 2024", "2025-01-06", "06/01/2025"]), "one round"),
    "months": (long(round=["Mar"] * 2 + ["Apr"] * 2), ""),
    "months and years": (long(round=["December 2024"] * 2 + ["April 2025"] * 2), ""),
    "months in figures": (long(round=["12/2024"] * 2 + ["01/2025"] * 2), ""),
    "dates out of order": (long(round=["12/30/2024"] * 2 + ["01/06/2025"] * 2), ""),
    "notes": (long(note="x"), "note"),
    "wide": ("id,t1,y1,t2,y2\n1,1,1200,0,\n2,0,3.1250,1,-4\n", ""),
    "wide, round first": (
        "unit;w1_arm;w1_outcome;w2_arm;w2_outcome\n1;1;1200;0;\n2;0;3,1250;1;-4\n",
        "",
    ),
    "excel": (binary(lambda file: LONG.to_excel(file, index=False)), ""),
    "stata": (binary(lambda file: LONG.to_stata(file, write_index=False)), ""),
}


@pytest.mark.parametrize("kind", HISTORIES)
def test_each_kind_of_history_gives_the_same(tmp_path, kind):
    content, says = HISTORIES[kind]
    history, said = warned(read_history, saved(tmp_path, content), PEOPLE)
    np.testing.assert_array_equal(history.actions, [[1, -1], [-1, 1]])
    np.testing.assert_array_equal(history.outcomes, [[1200, 3.125], [np.nan, -4]])
    assert says in said if says else not said


@pytest.mark.parametrize("columns", ["round,unit,treated,sales", {"outcome": "sales"}, "1,2,3,4"])
def test_history_columns_settle_two_readings(tmp_path, columns):
    path = saved(tmp_path, long(visits=3).replace("outcome", "sales"))
    with pytest.raises(InputError, match="--history-columns"):
        read_history(path, PEOPLE)
    assert warned(read_history, path, PEOPLE, columns=columns)[0].outcomes[0, 0] == 1200


@pytest.mark.parametrize("separator", [",", ";", " "])
@pytest.mark.parametrize("extra", ["", "# a note\n", "\n"])
def test_a_large_history_reads_as_written_and_a_fault_gets_its_line(tmp_path, separator, extra):
    rng, people = np.random.default_rng(0), as_network(np.eye(100))
    treated, outcomes = rng.integers(2, size=(80, 100)), rng.normal(size=(80, 100))
    outcomes[50, 7] = np.nan
    table = pd.DataFrame(np.argwhere(treated >= 0), columns=["round", "unit"])
    text = (
        table.assign(treated=treated.ravel(), outcome=outcomes.ravel())
        .to_csv(index=False, sep=separator, decimal="," if separator == ";" else ".", na_rep="NA")
        .replace("\n", "\n" + extra, 1)
    )
    history = read_history(saved(tmp_path, text), people)
    np.testing.assert_array_equal(history.actions, 2 * treated - 1)
    np.testing.assert_array_equal(history.outcomes, outcomes)
    with pytest.raises(InputError, match=f"line {5009 + bool(extra)}: 'much'"):
        read_history(saved(tmp_path, text.replace("NA", "much")), people)


def outcome_of_reading(path, network):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = vars(read_history(path, network))
        except InputError as error:
            found = str(error)
    return found, [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    "last_row",
    [
        "{r},{u},1,0.5",
        "0{r},00{u},1,NA",
        "{r},{u},yes,",
        "{r},{u},1,inf",
        "{r},{u},1,-999",
        "{r},{u},,0.5",
        "{r},{u},2,0.5",
        ",{u},1,0.5",
        "{r},,1,0.5",
        "{r},0x1,1,0.5",
        "{r},777,1,0.5",
        "1,{u},1,0.5",
        '{r},{u},1,"1,234.5"',
        "{r},Total,1,0.5",
        ",,,\n{r},{u},1,0.5",
        "Total,,,9.5\n{r},{u},1,0.5",
        "{header}\n{r},{u},1,0.5",
    ],
)
def test_a_large_history_reads_as_it_would_cell_by_cell(tmp_path, monkeypatch, last_row):
    labels = list(map(str, range(100)))
    network, header = as_network(networkx.empty_graph(labels)), "round,unit,treated,outcome"
    rows = [f"{r},{u},{(r + k) % 2},{k / 16}" for r in range(1, 26) for k, u in enumerate(labels)]
    rows[-1] = last_row.format(r=25, u=labels[-1], header=header)
    path = saved(tmp_path, "\n".join([header, *rows, ""]))
    monkeypatch.setattr("netbandit.inputs.delimited._BLOCK_BYTES", 4096)
    quickly = outcome_of_reading(path, network)
    monkeypatch.setattr("netbandit.inputs.numbers._MANY", 10**6)
    np.testing.assert_equal(quickly, outcome_of_reading(path, network))


def test_the_commands_say_what_they_read(tmp_path):
    saved(tmp_path, "ego,alter,since\n1,2,2019\n", "links.csv")
    saved(tmp_path, long(), "history.csv")
    files = ["--network", "links.csv", "--history", "history.csv"]
    said = run_netbandit("recommend", *files, cwd=tmp_path).stderr
    read, warning, _, too_short = said.splitlines()
    assert all(
        part in read for part in ("edge list", "'ego', 'alter'", "2 people, 1 link", "2 rounds")
    )
    assert warning.startswith("warning: links.csv: left out the column 'since'")
    assert too_short.startswith("warning: the history is too short")
    facts = json.loads(run_netbandit("inspect", *files, "--json", cwd=tmp_path).stdout)
    assert (facts["sample_links"], facts["isolated"], facts["missing_outcomes"]) == (
        [["1", "2"]],
        [],
        1,
    )
    assert "Missing outcomes  1 of 4" in run_netbandit("inspect", *files, cwd=tmp_path).stdout


@pytest.mark.parametrize(
    "above, below", [(",,-,kg\n", ""), ("", "Total,,1,7.5\n"), ("", "1,Subtotal,1,7.5\n")]
)
def test_a_history_loses_its_totals_and_captions_with_a_warning(tmp_path, above, below):
    text = f"round,unit,treated,outcome\n{above}1,Ann,1,\uff13\uff0e\uff15\n1,Bo,0,4\n{below}"
    pair = as_network(networkx.Graph([("Ann", "Bo")]))
    with pytest.warns(UserWarning, match="1 row of totals or captions"):
        assert read_history(saved(tmp_path, text), pair).outcomes.tolist() == [[3.5, 4]]
    with pytest.raises(InputError, match="line 5: the unit is missing"):
        read_history(saved(tmp_path, text + "2,,1,3\n"), pair)


@pytest.mark.parametrize("twin", ["Ann.", "\uff21nn", "ANN"])
def test_names_that_nearly_agree_get_a_warning(tmp_path, twin):
    with pytest.warns(UserWarning, match="are read as two people"):
        assert read_network(saved(tmp_path, f"source,target\nAnn,Bo\nBo,{twin}\n")).size == 3


@pytest.mark.parametrize(
    ("rows", "label", "is_person"),
    [
        ("Ann,Bo\nBo,NA\n", "NA", True),
        ("Ann,Nan\nBo,Nan\n", "Nan", True),
        ("Ann,Bo\nCy,NA\n", "NA", False),
        ("Ann,Bo\nBo,NA\nAnn,Cy\nCy,NA\n", "NA", False),
        ("1,2\n2,NA\n", "NA", False),
    ],
)
def test_a_word_for_nobody_can_be_a_name(rows, label, is_person, tmp_path):
    with pytest.warns(UserWarning, match=label):
        network = read_network(saved(tmp_path, "source,target\n" + rows))
    assert (label in network.labels) == is_person


@pytest.mark.parametrize(("first", "second", "code"), [("Ann", "Bo", "NA"), ("1", "2", "999")])
def test_a_history_settles_that_a_code_is_a_person(first, second, code, tmp_path):
    (tmp_path / "links.csv").write_text(f"source,target\n{first},{code}\n{second},{code}\n")
    rows = "".join(f"1,{unit},1,2\n" for unit in (first, second, code))
    (tmp_path / "past.csv").write_text("round,unit,treated,outcome\n" + rows)
    done = run_netbandit(
        "recommend", "--network", "links.csv", "--history", "past.csv", cwd=tmp_path
    )
    assert "3 people, 2 links" in done.stderr and "nobody" not in done.stderr


@pytest.mark.parametrize(
    "form", ["%d/%m/%Y", "%m/%d/%y", "%d%b%Y", "%B %d, %Y", "%Y-%m-%dT%H:%M:%SZ"]
)
def test_dates_are_ordered_by_value(tmp_path, form):
    days = pd.to_datetime(["2025-01-13", "2024-12-30", "2025-02-03"]).strftime(form)
    rows = [(day, unit, 1, k) for k, day in enumerate(days) for unit in (1, 2)]
    text = pd.DataFrame(rows, columns=LONG.columns).to_csv(index=False)
    assert read_history(saved(tmp_path, text), PEOPLE).outcomes[:, 0].tolist() == [1, 0, 2]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16-le", "utf-32"])
def test_a_history_full_of_symbols_is_not_taken_for_another_encoding(tmp_path, encoding):
    text = long(outcome=["£1", "£2", "£3", "£4"])
    assert read_history(saved(tmp_path, text.encode(encoding)), PEOPLE).outcomes.sum() == 10


def test_a_fault_keeps_its_line_below_short_rows_and_cells_of_several_lines(tmp_path):
    text = 'Title\nround,unit,treated,outcome,note\n1,1,1,2, "a,\n\nb"\n# c\n1,2,0,1\n\n2,1,1,much,\n2,2,1,0\n'
    with pytest.raises(InputError, match="line 9: 'much'"):
        warned(read_history, saved(tmp_path, text), PEOPLE)
