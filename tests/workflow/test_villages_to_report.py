"""One small run of the real workflow."""

import pandas as pd

from tests.workflow.harness import Folder


def test_raw_villages_become_table_2_figure_3_verdicts_and_a_report(tmp_path, villages):
    folder = Folder(tmp_path)
    folder.configure(
        only=["villages"],
        villages={"search": [str(villages)]},
        experiments={"villages": {"policies": ["nse", "uniform"]}},
    )
    written = folder.run().written
    assert {"paper_figs/table2.tex", "paper_figs/stated/fig3_villages.pdf"} <= written
    assert folder.summary[["policy", "network"]].values.tolist() == [["nse", 10], ["uniform", 10]]
    claims = pd.read_csv(tmp_path / "results/claims.csv")
    assert set(claims.query("claim == 1").verdict) == {"holds"}
    assert "Table 2: the 74 villages" in (tmp_path / "results/report.html").read_text("utf-8")
