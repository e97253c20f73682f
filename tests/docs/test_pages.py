"""The README's generated parts, and the links between the pages."""

import re

import numpy as np
import pandas as pd
import pytest

from docs.refresh_readme import PICTURES, refresh
from netbandit.replication.paper import ALGORITHMS, MAIN_IDEA
from netbandit.replication.report.findings import answer, findings
from netbandit.replication.report.page import claim_notes
from tests.support import REPOSITORY

FOLDERS = [".", "docs", "config", "examples", "results", "paper_figs", "data/raw"]
PAGES = [page for folder in FOLDERS for page in (REPOSITORY / folder).glob("*.md")]
VERSIONS = ("original", "final", "stated")
TEXT = "kept\n<!-- {0} -->\nstale\n<!-- /{0} -->\n"
README = "".join(map(TEXT.format, ["answer", "shares", "findings"]))


def tables(
    order=("holds", "fails", "fails"),
    main_idea="holds",
    rates="holds",
    scale="full",
    at_scale=(-1, -1, -1),
    on_villages=(-1, -1, 1),
):
    """`order` has claim 3 under the three versions, and -1 is a win over the baseline."""
    verdicts = [(3, *each) for each in zip(VERSIONS, order, strict=True)]
    verdicts += [(18, "theory", rates), (16, "tuned", main_idea), (3, "tuned", "fails")]
    for claim, verdict in {9: "fails", 16: "uninformative", 17: "holds"}.items():
        verdicts += [(claim, setting, verdict) for setting in VERSIONS]
    claims = pd.DataFrame(verdicts, columns=["claim", "setting", "verdict"]).assign(
        scale=scale,
        source="Here",
        statement="It is so",
        note=lambda t: np.where(t.claim == 17, "NETC leads under " + t.setting + ".", None),
        constants_carried=False,
        idle_nse_fs=False,
        exploratory=lambda t: t.claim == 18,
        idle_baseline=lambda t: t.index == 0,
        holds_above_margin=lambda t: t.index.map({1: 0.25}),
    )
    regrets = {
        ("main", "original", 100, 20): (99, 70, 50, 40),
        ("main", "final", 100, 20): (28, 78, 53, 100),
        ("main", "stated", 100, 20): (29, 78, 71, 100),
        # Per person, the second village counts for a third as much as the first.
        ("villages", "final", 100, 20): (90, 1, 1, 1),
        ("villages", "final", 300, 20): (82, 1, 1, 1),
        ("villages", "stated", 100, 20): (48, 1, 1, 1),
    }
    summary = pd.DataFrame(
        [(*at, *pair) for at, own in regrets.items() for pair in zip(ALGORITHMS, own, strict=True)],
        columns=["experiment", "setting", "size", "sparsity", "policy", "mean_regret"],
    ).assign(mean_uniform_regret=100)
    studies = summary[:1].assign(
        experiment="baseline_causes", setting="cited_radius", mean_regret=57, varied=""
    )
    uppers = {
        ("main", "final", None): (1, 1, 1),
        ("villages", "final", None): on_villages,
        ("cited_radius", "final", None): (1, -1, 1),
        ("scaling", "tuned", 200): (-1, 1, -1),
        ("scaling", "tuned", 400): (-1, 1, -1),
        ("scaling", "tuned", 800): at_scale,
    }
    comparisons = pd.DataFrame(
        [
            (*point, *pair)
            for point, own in uppers.items()
            for pair in zip(ALGORITHMS[1:], own, strict=True)
        ],
        columns=["experiment", "setting", "value", "policy", "upper"],
    ).assign(other="linucb", lower=lambda t: t.upper - 0.5)
    table1 = pd.DataFrame({"nse_fs_threshold": [1.68], "mean_effect": [0.146]})
    found = {"claims": claims, "summary": summary, "studies": studies}
    growth = pd.DataFrame({"policy": ALGORITHMS, "exponent": [0.4, 1, 0.83, 0.64]})
    return found | {"comparisons": comparisons, "table1": table1, "growth": growth}


def make_run(root, scale):
    for folder in ("results/studies", "docs", "paper_figs/original", "paper_figs/stated"):
        (root / folder).mkdir(parents=True)
    for name, table in tables(scale=scale).items():
        table.to_csv(root / "results" / f"{name.replace('studies', 'studies/summary')}.csv")
    for picture in PICTURES:
        (root / f"paper_figs/{picture}.png").write_text(picture)
    (root / "README.md").write_text(README)
    (root / "docs/findings.md").write_text(TEXT.format("verdicts") + TEXT.format("tuned"))


def test_the_pages_take_the_answer_verdicts_and_pictures_of_a_full_run(tmp_path):
    make_run(tmp_path, "full")
    refresh(tmp_path)
    readme, claims = (
        (tmp_path / name).read_text("utf-8") for name in ("README.md", "docs/findings.md")
    )
    assert "| Baseline | 99% | 28% | 29% |\n" in readme and "Our answer: The ranking" in readme
    assert "never saw its figures" in readme and "| holds | 16 |" in claims
    assert "| 3 | Here: It is so | holds † | fails (holds if > 25.0%) | fails |\n" in claims
    assert "**holds (in part exploratory)**" in claims
    assert all("stale" not in text and text.startswith("kept") for text in (readme, claims))
    assert (tmp_path / "docs/fig1_stated.png").read_text() == "stated/fig1_main"


def test_the_readme_refuses_a_reduced_run(tmp_path):
    make_run(tmp_path, "reduced")
    with pytest.raises(SystemExit, match="reduced"):
        refresh(tmp_path)
    assert (tmp_path / "README.md").read_text() == README


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "authors' code but does not appear with their May version or the paper's own text"),
        ({}, "larger than 1.7, but those effects average 0.15"),
        ({}, "its regret is 57% instead of 29%, and with the May code NSE beats it"),
        ({}, "its regret is 88% with the limit and 48% without"),
        ({}, "none of the three beats the baseline on these random networks"),
        ({}, "villages, NETC and NSE beat it"),
        ({"on_villages": (1, 1, 1)}, "villages, none of the three beats it"),
        ({}, "NETC and NSE-FS beat the baseline at every size from 200 to 800 people"),
        ({}, "NSE loses to the baseline with 200 and 400 people, and beats the baseline with 800"),
        ({"at_scale": (-1, 1, 1)}, "NETC beats the baseline at every size"),
        ({"at_scale": (-1, 1, 1)}, "NSE loses to the baseline with 200, 400 and 800 people."),
        ({"at_scale": (-1, 1, 1)}, "NSE-FS loses to the baseline with 800 people, and beats"),
        ({}, "The main idea passes our test when all four"),
        ({}, "The ranking does not appear with equal tuning"),
        ({}, "In the three versions it is uninformative"),
        ({"main_idea": "fails"}, "With equal tuning, the main idea fails our test"),
        ({"main_idea": "unclear"}, "The main idea stays undecided"),
        ({"rates": "fails"}, "regret sometimes grows faster"),
        ({}, "not those of the paper's experiments. A part of it is exploratory"),
        ({}, "to the power 0.64 to 1.00"),
        ({}, "proofs. NETC leads under stated."),
        ({"order": ("fails", "unclear", "holds")}, "ranking appears with the paper's own text but"),
        ({"order": ("fails", "unclear", "holds")}, "is unclear with their May version"),
        ({"order": ("fails", "fails", "holds")}, "With the April code, the ranking does not"),
    ],
)
def test_the_answer_follows_the_results(change, words):
    assert words in summary_of(tables(**change))


def summary_of(found):
    return " ".join([answer(found), *(" ".join(each) for each in findings(found))])


def test_the_answer_itself_says_that_we_never_saw_the_figures():
    assert "never saw its figures" in answer(tables())


def test_the_april_code_is_inferred_with_both_sides_and_only_if_may_fails():
    assert "methods that the text prints are May's" in summary_of(tables())
    assert "We infer" not in summary_of(tables(order=("holds", "holds", "fails")))


@pytest.mark.parametrize("page", ["README.md", "docs/findings.md"])
def test_the_main_idea_has_one_wording(page):
    assert MAIN_IDEA in " ".join((REPOSITORY / page).read_text(encoding="utf-8").split())


def test_the_report_shows_no_sentence_of_a_note_twice():
    rows = [
        (6, "original", "It is noisy. The baseline learns nothing in these runs. It is 0.5 off."),
        (6, "final", "It is noisy."),
        (7, "final", None),
        (11, "final", "It is noisy."),
    ]
    assert claim_notes(pd.DataFrame(rows, columns=["claim", "setting", "note"])) == {
        6: {("original", "final"): ["It is noisy."], ("original",): ["It is 0.5 off."]},
        7: {},
        11: {("final",): [6]},
    }


def test_claims_without_any_note_have_none():
    claims = pd.DataFrame({"claim": [1], "setting": "stated", "note": float("nan")})
    assert claim_notes(claims) == {1: {}}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(REPOSITORY)))
def test_links_lead_to_files_and_their_headings(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for name, heading in links:
        target = page.parent / name if name else page
        assert target.exists() and (not heading or heading in anchors(target)), (name, heading)
