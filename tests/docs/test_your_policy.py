"""The page on a policy of one's own, run as it is printed, at a small scale."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.support import code_blocks, copy_examples, run, unavailable
from tests.workflow.harness import NO_DOWNLOAD, Folder

pytestmark = pytest.mark.slow

PAGE, MINE = "docs/your-policy.md", "pooled.py:Pooled"
FEWER = {
    "experiments": {
        "growth": {"runs": 3, "vary": {"horizon": [500, 1000], "network": ["ring", "communities"]}},
        "ablation": {"runs": 3, "vary": {"noise_scale": [0.5]}, "point": {"horizon": 500}},
    },
    "tuning": {"runs": 1},
}


def test_from_a_policy_in_a_file_to_a_compiled_article(villages, tmp_path, monkeypatch):
    folder = Folder(tmp_path)
    _, analysis = code_blocks(PAGE, "python")
    small = {
        "point": {"size": 50, "sparsity": 4, "horizon": 3000},
        "villages": NO_DOWNLOAD | {"search": [str(villages)], "simulate": [10, 11]},
        "experiments": {"main": {"runs": 3}, "villages": {"runs": 1}},
        "only": ["main", "villages"],
        "tuning": {"runs": 2, "villages": [14]},
    }
    copy_examples(tmp_path)
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(small))
    draw, draw_all = (
        [Path(sys.executable).with_name("netbandit"), *shlex.split(block)[1:]]
        for block in code_blocks(PAGE, "sh")
        if block.startswith("netbandit replicate")
    )
    folder.execute(draw)
    assert not folder.execute([*draw, "tune"]).written - {"results/studies/tuned.yaml"}
    tuned = yaml.safe_load((tmp_path / "results/studies/tuned.yaml").read_bytes())
    winners = {each["point"]["network"]: each["options"] for each in tuned["winners"].values()}
    for experiment, network in [("main", "random"), ("villages", "villages")]:
        (file,) = tmp_path.glob(f"results/runs/{experiment}/pooled*/*/cases.json")
        assert yaml.safe_load(file.read_bytes())["cases"][0]["options"] == winners[network]

    monkeypatch.chdir(tmp_path)
    exec(analysis, names := {})
    table = Path("paper_figs/tuned/fig1_main.tex").read_text(encoding="utf-8")
    mean = re.search(r"Pooled \(ours\)}\\textsuperscript{b} & \D*([\d,.]+)", table)[1].replace(
        ",", ""
    )
    assert float(mean) == pytest.approx(names["final"][MINE].mean(), abs=0.5)
    folder.execute([*draw, "results/comparisons.csv", "--config", "only=main,villages"])
    rows = pd.read_csv("results/comparisons.csv", index_col=["experiment", "policy", "other"])
    difference = (names["final"][MINE] - names["final"]["nse"]).mean()
    assert rows.difference["main", MINE, "nse"] == pytest.approx(difference)

    restyled = folder.execute([*draw, "--config", "style.font_size=9"])
    assert "paper_figs/tuned/fig1_main.pdf" in restyled.written and not restyled.simulated

    Path("few.yaml").write_text(yaml.safe_dump(FEWER))
    folder.execute([*draw_all, "few.yaml"])
    assert set(pd.read_csv("results/summary.csv").tuning) == {"tuned here"}
    runs = pd.read_parquet("results/experiments/growth.parquet")
    slopes = pd.read_csv("results/slopes.csv", index_col=["measure", "policy", "network"]).slope
    for key, own in runs.groupby(["policy", "panel"]):
        for column in ("regret", "estimation_error", "right_signs"):
            fitted = np.polyfit(np.log(own.horizon), np.log(own[column]), 1)[0]
            may_lack_values = column != "regret"  # a winner may explore for the whole run
            assert slopes[column, *key] == pytest.approx(fitted, nan_ok=may_lack_values)
    assert (pd.read_csv("results/timings.csv").seconds_per_run > 0).sum() == 3 * (4 + 1)
    if not shutil.which("pdflatex"):
        unavailable("pdflatex is not on the PATH")
    for article in ("article.tex", "reply.tex"):
        assert "Overfull" not in run("pdflatex", "-halt-on-error", article).stdout
