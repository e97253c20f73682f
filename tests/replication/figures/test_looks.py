"""The `style` block: what figures and tables look like, and that nothing in them collides."""

import shutil
from contextlib import ExitStack
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTCollection
from matplotlib.font_manager import fontManager
from matplotlib.image import imread
from matplotlib.text import Text

from netbandit import InputError
from netbandit.replication import looks
from netbandit.replication.config.loading import load_config
from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import experiment_figure
from netbandit.replication.looks import LOOKS
from netbandit.replication.paper import ALGORITHMS
from netbandit.replication.results import Results
from netbandit.replication.tables.latex import escaped, tabular, typeset
from tests.support import run, unavailable

COLUMN = {"width": 3.3, "font_size": 8}
POLICIES = [*ALGORITHMS, "v1/mine.py:Mine", "v2/mine.py:Mine", "_draft.py:_Draft"]


@pytest.fixture
def styled():
    with ExitStack() as blocks:

        def choose(**values):
            blocks.enter_context(looks.styled(looks.Style(**values), POLICIES))

        choose()
        yield choose


def figure_of(panels, reduced=False):
    rows = [
        {"policy": policy, "value": value, "run": run, "regret": 3e5 / (k + 1), "network": np.nan}
        | {"curve": np.linspace(0, 3e5 / (k + 1), 200) * (1 + run / 9)}
        for k, policy in enumerate(POLICIES)
        for value in (np.arange(1, panels + 1) / 20 if panels > 1 else [np.nan])
        for run in range(2)
    ]
    runs = pd.DataFrame(rows).assign(
        setting="s",
        size=100,
        sparsity=20,
        signal=0.1,
        horizon=20000,
        uniform_regret=3e5,
        empty_box=0,
    )
    about = {"experiment": "x", "varied": "signal" if panels > 1 else None, "reduced": reduced}
    about |= {"title": "Figure 4: regret by signal strength", "tuned": []}
    about["drawing"] = {"plot": "curves", "per_person": False, "axes": "linear", "bands": "sd"}
    figure = experiment_figure(Results(runs, about), "s")
    figure.draw_without_rendering()
    return figure


def shown_texts(figure):
    hidden = set()
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        low, high = axis.get_view_interval()
        in_use = [t.label1 for t in axis.get_major_ticks() if low <= t.get_loc() <= high]
        hidden |= {t.label1 for t in axis.majorTicks} - set(in_use)
    return [t for t in figure.findobj(Text) if t.get_visible() and t.get_text() and t not in hidden]


@pytest.mark.parametrize("heading", [True, False])
@pytest.mark.parametrize("panels", [1, 6])
def test_in_one_column_nothing_is_cut_off_or_overlaps(styled, panels, heading):
    styled(**COLUMN, heading=heading)
    figure = figure_of(panels, reduced=True)
    boxes = {text: text.get_window_extent() for text in shown_texts(figure)}
    assert figure.get_figwidth() == 3.3 and any("REDUCED" in each.get_text() for each in boxes)
    page = figure.bbox.padded(1)
    assert [
        t for t, box in boxes.items() if not (page.contains(*box.min) and page.contains(*box.max))
    ] == []
    assert [
        (a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b].padded(-1))
    ] == []


def test_without_heading_and_random_play_only_curves_and_their_names_remain(styled, tmp_path):
    styled(heading=False, random_play=False, labels={"nse": "Theirs"}, colours={"nse": "#123456"})
    figure = figure_of(1)
    lines = {line.get_label().lstrip("\N{ZERO WIDTH SPACE}"): line for line in figure.axes[0].lines}
    assert list(lines)[2:] == [
        "Theirs",
        "NSE-FS",
        "Mine (v1/mine.py)",
        "Mine (v2/mine.py)",
        "_Draft",
    ]
    assert lines["Theirs"].get_color() == "#123456" and not figure.get_suptitle()
    assert len(figure.legends[0].get_texts()) == len(POLICIES)
    style.save(figure, tmp_path / "figure.pdf")
    assert (
        b"/Type3" not in (content := (tmp_path / "figure.pdf").read_bytes())
        and b"FontFile2" in content
    )


def test_every_curve_can_be_told_apart_without_colour():
    names = [*LOOKS, *(f"p{k}.py:P{k}" for k in range(28))]
    with looks.styled(looks.Style(), names):
        lines = [style.policy_line(name) for name in names]
    shapes = {(k["marker"], k.get("markerfacecolor"), k.get("linestyle")) for k in lines}
    assert len(shapes) == len(names)


def test_a_style_sheet_takes_effect(styled, tmp_path):
    (tmp_path / "mine.mplstyle").write_text("lines.linewidth: 3.5\n", encoding="utf-16")
    styled(sheet=str(tmp_path / "mine.mplstyle"))
    assert figure_of(1).axes[0].lines[0].get_linewidth() == 3.5


def test_a_sheets_font_and_resolution_are_obeyed_and_its_layout_is_not(styled, tmp_path):
    def saved(sheet):
        (tmp_path / "s.mplstyle").write_text("font.family: serif\nsavefig.dpi: 50\n" + sheet)
        styled(**COLUMN, sheet=str(tmp_path / "s.mplstyle"))
        style.save(figure_of(1), tmp_path / "f.png", tmp_path / "f.pdf")
        return imread(tmp_path / "f.png"), (tmp_path / "f.pdf").read_bytes()

    plain, pdf = saved("")
    assert plain.shape[1] == 3.3 * 50 and b"DejaVuSerif" in pdf and b"/Type3" not in pdf
    tight, pdf = saved("figure.autolayout: True\nsavefig.bbox: tight\npdf.fonttype: 3")
    assert np.array_equal(plain, tight) and b"/Type3" in pdf


def test_only_a_label_holds_mathematics(styled):
    styled(**COLUMN, labels={"nse": r"NSE, $\tau = 2 \beta$", "netc": "5 US$", "signal": "$b$"})
    texts = shown_texts(figure_of(2))
    parsed = {text.get_text() for text in texts if text.get_parse_math()}
    assert parsed == {r"NSE, $\tau = 2 \beta$", "5 US$", "$b$ = 0.05", "$b$ = 0.1"}
    assert typeset(r"50% $\tau_1$ \$") == r"{50\% }$\tau_1${ \$}"
    assert typeset("5 US$") == r"{5 US\$}"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"colours": {"nse": "greenish"}}, "style.colours.nse: 'greenish' is no colour"),
        ({"labels": {"nes": "x"}}, "style.labels: unknown policy 'nes'"),
        ({"sheet": "absent.mplstyle"}, "absent.mplstyle: cannot be read"),
        ({"sheet": "bad.mplstyle"}, "line 1: 'lines.linewdth' is no Matplotlib setting"),
        ({"sheet": "font.mplstyle"}, "finds no font No Such Face"),
        ({"sheet": "second.mplstyle"}, "finds no font No Such Face"),
        ({"labels": {"nse": r"$\input{x}$"}}, "style.labels.nse: its mathematics"),
        ({"width": 0}, "style.width"),
    ],
)
def test_a_style_that_would_not_take_effect_is_refused(values, message, tmp_path):
    (tmp_path / "bad.mplstyle").write_text("lines.linewdth: 2")
    (tmp_path / "font.mplstyle").write_text("font.family: serif\nfont.serif: No Such Face")
    (tmp_path / "second.mplstyle").write_text("font.family: DejaVu Sans, No Such Face")
    with pytest.raises(InputError, match=message):
        load_config({"style": values})


@pytest.mark.parametrize("families", ["Curvy", "DejaVu Sans, Curvy"])
def test_a_collection_with_cff_outlines_is_refused_under_font_type_42(
    families, tmp_path, monkeypatch
):
    builder, collection = FontBuilder(1000, isTTF=False), TTCollection()
    builder.setupGlyphOrder([".notdef"])
    builder.setupCharacterMap({})
    builder.setupCFF("Curvy", {}, {".notdef": T2CharStringPen(500, None).getCharString()}, {})
    builder.setupHorizontalMetrics({".notdef": (500, 0)})
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": "Curvy", "styleName": "Regular"})
    builder.setupOS2(usWeightClass=400)
    collection.fonts.append(builder.font)
    collection.save(tmp_path / "curvy.ttc")
    monkeypatch.setattr(fontManager, "ttflist", list(fontManager.ttflist))
    fontManager.addfont(tmp_path / "curvy.ttc")
    (tmp_path / "s.mplstyle").write_text(f"font.family: {families}")
    with pytest.raises(InputError, match=r"curvy\.ttc is no TrueType font"):
        load_config({"style": {"sheet": "s.mplstyle"}})
    (tmp_path / "s.mplstyle").write_text(f"font.family: {families}\npdf.fonttype: 3")
    load_config({"style": {"sheet": "s.mplstyle"}})


@pytest.mark.slow
def test_a_table_compiles_whatever_its_labels_hold(tmp_path):
    if not shutil.which("pdflatex"):
        unavailable("pdflatex is not on the PATH")
    labels = ["[a] 50% & $x_1^2$ #{", r"\input{x}~", "*ε-Größe ≤ 中文 🙂", "a\n\nb"]
    labels += ["".join(map(chr, range(k, k + 64))) for k in range(0, 0x2300, 64)]
    cells = [*map(escaped, labels), typeset(r"$\sqrt{T}$ & $\#$")]
    assert "U+" not in escaped("“Łąka” ς")
    table = tabular("lr", ["Policy", "n"], [[each, "1"] for each in cells])
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text(start + table + r"\end{document}", encoding="utf-8")
    assert "Output written" in run("pdflatex", "-halt-on-error", "t.tex", cwd=tmp_path).stdout
