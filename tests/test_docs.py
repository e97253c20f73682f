"""The README's generated parts, and the links between the pages."""

import re

import pytest

from docs.refresh_readme import refresh
from tests.support import REPOSITORY

PAGES = [*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/*.md"), REPOSITORY / "config/README.md"]
README = "before\n<!-- verdicts -->\nold\n<!-- /verdicts -->\nafter\n"


def make_run(root, scale):
    for folder in ("results", "docs", "paper_figs/original", "paper_figs/stated"):
        (root / folder).mkdir(parents=True)
    rows = ["claim,setting,verdict,scale,source,statement"]
    for setting, verdict in [("original", "holds"), ("stated", "fails")]:
        rows.append(f"2,{setting},{verdict},{scale},Figure 1,It is so.")
        (root / f"paper_figs/{setting}/fig1_main.png").write_text(setting)
    (root / "results/claims.csv").write_text("\n".join(rows))
    (root / "README.md").write_text(README)


def test_the_readme_takes_the_verdicts_and_pictures_of_a_full_run(tmp_path):
    make_run(tmp_path, "full")
    refresh(tmp_path)
    text = (tmp_path / "README.md").read_text()
    assert "| 2 | Figure 1: It is so. | holds | fails |\n<!-- /verdicts -->\nafter" in text
    assert "old\n" not in text and (tmp_path / "docs/fig1_stated.png").read_text() == "stated"


def test_the_readme_refuses_a_reduced_run(tmp_path):
    make_run(tmp_path, "reduced")
    with pytest.raises(SystemExit, match="reduced"):
        refresh(tmp_path)
    assert (tmp_path / "README.md").read_text() == README


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(REPOSITORY)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
