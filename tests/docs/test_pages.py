"""The README's generated parts, and the links between the pages."""

import re

import pandas as pd
import pytest

from docs.refresh_readme import PICTURES, refresh
from netbandit.replication.claims.paper import ALGORITHMS
from netbandit.replication.report.findings import findings
from tests.support import REPOSITORY

PAGES = [*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/*.md"), REPOSITORY / "config/README.md"]
TEXT = "kept\n<!-- {0} -->\nstale\n<!-- /{0} -->\n"


def tables(
    order=("holds", "fails"), thesis="holds", rates="holds", scale="full", at_scale=(-1, -1, 1)
):
    """`order` has claim 3 under original and stated, and `at_scale` who beats the baseline."""
    verdicts = [(3, "original", order[0]), (3, "stated", order[1]), (18, "theory", rates)]
    verdicts += [(16, "original", "uninformative"), (16, "tuned", thesis), (3, "tuned", "fails")]
    verdicts.append((16, "stated", "uninformative"))
    claims = pd.DataFrame(verdicts, columns=["claim", "setting", "verdict"]).assign(
        scale=scale,
        source="Here",
        statement="It is so",
        constants_carried=False,
        idle_nse_fs=False,
        exploratory=lambda t: t.claim == 18,
        idle_baseline=lambda t: t.index == 0,
        holds_above_margin=lambda t: t.index.map({1: 0.25}),
    )
    summary = pd.DataFrame(
        {
            "setting": ["original"] * 4 + ["stated"] * 4,
            "policy": ALGORITHMS * 2,
            "mean_regret": [99, 70, 50, 40, 29, 78, 71, 100],
        }
    ).assign(experiment="main", mean_uniform_regret=100)
    studies = summary[:1].assign(
        experiment="baseline_causes", setting="cited_radius", mean_regret=57, varied=""
    )
    uppers = {
        ("main", "stated", None): (1, 1, 1),
        ("cited_radius", "final", None): (1, -1, 1),
        ("main", "tuned", None): (-1, 1, -1),
        ("scaling", "tuned", 800): at_scale,
    }
    comparisons = pd.DataFrame(
        [
            (*point, *pair)
            for point, own in uppers.items()
            for pair in zip(ALGORITHMS[1:], own, strict=True)
        ],
        columns=["experiment", "setting", "value", "policy", "upper"],
    ).assign(other="linucb")
    table1 = pd.DataFrame({"nse_fs_threshold": [1.68], "mean_effect": [0.146]})
    found = {"claims": claims, "summary": summary, "studies": studies}
    return found | {"comparisons": comparisons, "table1": table1}


def make_run(root, scale):
    for folder in ("results/studies", "docs", "paper_figs/original", "paper_figs/stated"):
        (root / folder).mkdir(parents=True)
    for name, table in tables(scale=scale).items():
        table.to_csv(root / "results" / f"{name.replace('studies', 'studies/summary')}.csv")
    for picture in PICTURES:
        (root / f"paper_figs/{picture}.png").write_text(picture)
    (root / "README.md").write_text(TEXT.format("findings"))
    (root / "docs/claims.md").write_text(TEXT.format("verdicts") + TEXT.format("tuned"))


def test_the_pages_take_the_answer_verdicts_and_pictures_of_a_full_run(tmp_path):
    make_run(tmp_path, "full")
    refresh(tmp_path)
    readme, claims = (
        (tmp_path / name).read_text("utf-8") for name in ("README.md", "docs/claims.md")
    )
    assert "NSE-FS 100%: it waits for effects above 1.7, and they average 0.15" in readme
    assert "it has 29%, and none beats it. With the cited work's it has 57%" in readme
    assert "never saw the images" in readme and "| holds | 16 |" in claims
    assert "| 3 | Here: It is so | holds † | fails (holds if > 25.0%) |\n" in claims
    assert all("stale" not in text and text.startswith("kept") for text in (readme, claims))
    assert (tmp_path / "docs/fig1_stated.png").read_text() == "stated/fig1_main"


def test_the_readme_refuses_a_reduced_run(tmp_path):
    make_run(tmp_path, "reduced")
    with pytest.raises(SystemExit, match="reduced"):
        refresh(tmp_path)
    assert (tmp_path / "README.md").read_text() == TEXT.format("findings")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "in their May code NSE beats it"),
        ({}, "At 800 people, NETC and NSE beat the baseline; at Figure 1's point, NETC and NSE-FS"),
        ({"at_scale": (-1, -1, -1)}, "all three beat"),
        ({"thesis": "fails"}, "does not survive equal tuning"),
        ({"thesis": "unclear"}, "is undecided under equal tuning"),
        ({"rates": "fails"}, "do not all appear"),
        ({"order": ("fails", "holds")}, "its ranking appears"),
        ({"order": ("fails", "holds")}, "April code, the ranking fails"),
    ],
)
def test_the_answer_follows_the_results(change, words):
    assert words in " ".join(" ".join(each) for each in findings(tables(**change)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(REPOSITORY)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
