"""The README's generated parts, and the links between the pages."""

import re

import pandas as pd
import pytest

from docs.refresh_readme import PICTURES, refresh
from netbandit.replication.paper import ALGORITHMS
from netbandit.replication.report.findings import findings
from tests.support import REPOSITORY

PAGES = [*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/*.md"), REPOSITORY / "config/README.md"]
PARTS = ("findings", "verdicts", "tuned")
README = "".join(f"kept\n<!-- {part} -->\nstale\n<!-- /{part} -->\n" for part in PARTS)


def make_run(root, scale):
    for folder in ("results/studies", "docs", "paper_figs/original", "paper_figs/stated"):
        (root / folder).mkdir(parents=True)
    claims = ["claim,setting,verdict,scale,source,statement,holds_above_margin,note"]
    summary = ["setting,experiment,policy,mean_regret,mean_uniform_regret,empty_box_share"]
    for setting, verdict, more in [
        ("original", "holds", ","), ("stated", "fails", "0.25,"), ("tuned", "holds", ",Tuned afar.")
    ]:  # fmt: skip
        claims.append(f"3,{setting},{verdict},{scale},Figure 1,It is so,{more}")
        for policy, regret in [("linucb", 99), ("netc", 70), ("nse", 50), ("nse-fs", 40)]:
            summary.append(f"{setting},main,{policy},{regret},100,{0.9 * (setting == 'original')}")
    (root / "results/claims.csv").write_text("\n".join(claims))
    (root / "results/summary.csv").write_text("\n".join(summary))
    for picture in PICTURES:
        (root / f"paper_figs/{picture}.png").write_text(picture)
    (root / "README.md").write_text(README)


def test_the_readme_takes_the_findings_verdicts_and_pictures_of_a_full_run(tmp_path):
    make_run(tmp_path, "full")
    refresh(tmp_path)
    text = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert "| 3 | Figure 1: It is so | holds | fails (holds if > 25.0%) |\n<!-- /verdicts" in text
    assert "the baseline costs 99% of random play's regret, NETC 70%" in text
    assert text.count("replays earlier actions") == 1
    assert "- Survive: 3†" in text and "† Tuned afar." in text
    assert "stale" not in text and text.count("kept") == len(PARTS)
    assert (tmp_path / "docs/fig1_stated.png").read_text() == "stated/fig1_main"


def test_the_readme_refuses_a_reduced_run(tmp_path):
    make_run(tmp_path, "reduced")
    with pytest.raises(SystemExit, match="reduced"):
        refresh(tmp_path)
    assert (tmp_path / "README.md").read_text() == README


def thesis_text(setting, regrets, comparisons=()):
    """`regrets` has each algorithm's regret per person at two sizes; random play's is 100."""
    points = [
        {"policy": policy, "size": size, "per_person": regret, "random_per_person": 100, "slope": 0}
        for policy, ends in zip(ALGORITHMS, regrets, strict=True)
        for size, regret in zip((100, 800), ends, strict=True)
    ]
    about = {"claim": 16, "setting": setting}
    tables = {
        "claims": pd.DataFrame([about | {"verdict": "holds", "scale": "full"}]),
        "claim_conditions": pd.DataFrame({"verdict": comparisons}).assign(**about),
        "scaling": pd.DataFrame(points).assign(setting=setting),
        "studies": pd.DataFrame({"experiment": []}),
    }
    return findings(tables)[0].text


def test_the_thesis_comes_with_a_caveat_where_random_play_caps_a_curve():
    assert "But" not in thesis_text("stated", [(30, 80), (20, 30), (20, 30), (20, 30)])
    assert "this baseline has no room" in thesis_text("original", [(97, 99), *[(50, 95)] * 3])
    text = thesis_text("stated", [(30, 60), (70, 95), (70, 85), (99, 99)])
    assert "holds: between 100 and 800 people, the baseline's goes from 30 to 60." in text
    assert "no room to grow for NETC and NSE-FS," in text and "least regret at every size" in text


@pytest.mark.parametrize(
    ("growth", "expected"),
    [("holds", "holds for NETC and NSE-FS, and is unclear for NSE;"), ("fails", "fails for NETC,")],
)
def test_the_tuned_thesis_is_told_algorithm_by_algorithm(growth, expected):
    assert expected in thesis_text("tuned", [(1, 2)] * 4, [growth, "holds", "unclear", "holds"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(REPOSITORY)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
