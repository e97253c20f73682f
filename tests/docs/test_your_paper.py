"""The page for a follow-up paper, run as it is printed, at a small scale."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from tests.support import code_blocks, run, unavailable
from tests.workflow.harness import NO_DOWNLOAD, Folder

pytestmark = pytest.mark.slow

PAGE, MINE = "docs/your-paper.md", "pooled.py:Pooled"


def test_from_a_policy_in_a_file_to_a_compiled_article(villages, tmp_path, monkeypatch):
    folder, (policy, analysis) = Folder(tmp_path), code_blocks(PAGE, "python")
    small = {
        "point": {"size": 50, "sparsity": 4, "horizon": 3000},
        "villages": NO_DOWNLOAD | {"search": [str(villages)], "simulate": [10, 11]},
        "experiments": {"main": {"runs": 3}, "villages": {"runs": 1}},
        "only": ["main", "villages"],
        "tuning": {"runs": 2, "villages": [14]},
    }
    files = {
        "pooled.py": policy,
        "config/config.yaml": yaml.safe_dump(small),
        "paper.yaml": code_blocks(PAGE, "yaml")[0],
        "article.tex": code_blocks(PAGE, "latex")[0],
    }
    (tmp_path / "config").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    tune, draw = (
        [Path(sys.executable).with_name("netbandit"), *shlex.split(block)[1:]]
        for block in code_blocks(PAGE, "sh")
    )
    folder.execute(tune)
    folder.execute(draw)
    tuned = yaml.safe_load((tmp_path / "results/studies/tuned.yaml").read_bytes())
    for experiment, key in [("main", "policies"), ("villages", "village_policies")]:
        (file,) = tmp_path.glob(f"results/runs/{experiment}/pooled*/*/cases.json")
        assert yaml.safe_load(file.read_bytes())["cases"][0]["options"] == tuned[key][MINE]

    monkeypatch.chdir(tmp_path)
    exec(analysis, names := {})
    table = Path("paper_figs/tuned/fig1_main.tex").read_text(encoding="utf-8")
    mean = re.search(r"Pooled \(ours\)} & ([\d,.]+)", table)[1].replace(",", "")
    assert float(mean) == pytest.approx(names["final"][MINE].mean(), abs=0.5)
    folder.execute([*draw, "results/comparisons.csv", "--config", "only=main,villages"])
    rows = pd.read_csv("results/comparisons.csv", index_col=["experiment", "policy", "other"])
    difference = (names["final"][MINE] - names["final"]["nse"]).mean()
    assert rows.difference["main", MINE, "nse"] == pytest.approx(difference)

    restyled = folder.execute([*draw, "--config", "style.font_size=9"])
    assert "paper_figs/tuned/fig1_main.pdf" in restyled.written and not restyled.simulated
    if not shutil.which("pdflatex"):
        unavailable("pdflatex is not on the PATH")
    assert "Overfull" not in run("pdflatex", "-halt-on-error", "article.tex").stdout
