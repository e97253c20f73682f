"""The default run's check of the solvers."""

import pandas as pd
import pytest

from netbandit.replication.steps.solver_check import check_solvers


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("own.lic", "COMPUTESERVER=127.0.0.1:9"),
        ("own.lic", "cloudaccessid=x"),
        ("gurobi.env", "CSManager x"),
    ],
)
def test_it_never_starts_gurobi_where_a_file_names_a_server(name, line, tmp_path, monkeypatch):
    (tmp_path / name).write_text(f"# A licence\n{line}\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "own.lic"))
    monkeypatch.setattr("gurobipy.Env", lambda **_: pytest.fail("Gurobi was started"))
    check_solvers([4], states=1, lasso_rows=1, seed=0, output="check.csv")
    rows = pd.read_csv("check.csv", index_col="reference")
    assert list(rows.problems) == [0, 1] and name in rows.note["Gurobi"]
