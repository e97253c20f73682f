"""What each part of the default run adds, built one after another in one folder"""

import tempfile

from benchmarks.measuring import Rows
from benchmarks.workflow import run_workflow
from netbandit.replication import paper
from netbandit.replication.config_loading import load_config


def rows() -> Rows:
    names = list(load_config(local=False).selected)
    untuned = {name: {"settings": ["original", "stated"]} for name in paper.RUNS}
    stages = {
        "The paper's figures, original and stated": {
            "only": list(paper.RUNS),
            "experiments": untuned,
        },
        "The setting tuned, and the studies": {
            "only": [name for name in names if not name.startswith(("beyond_", "wrong_"))]
        },
        "The Thompson policies": {},
    }
    total = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, config in stages.items():
            spent = run_workflow(folder, config)
            added = f"{spent / total:.0%}" if total else ""
            yield {"Part": name, "Seconds": f"{spent:.0f}", "Adds": added}
            total += spent
