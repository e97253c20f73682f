"""From raw village networks to the paper's tables and figures. See docs/workflow.md."""

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# In a checkout, run the code beside this file, whichever copy is installed.
if Path(workflow.basedir, "src").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir, "src")))

from netbandit.replication.planning.plan import RUN_BLOCK, RUN_TASK, prepare

# The plan reads config/config.yaml itself, so `config` holds only the user's overrides.
PLAN = prepare(workflow, config)
ENVIRONMENT = str(Path(workflow.basedir, "envs", "environment.yaml"))


report: "workflow/report/workflow.rst"


rule all:
    input:
        PLAN.targets,


include: "workflow/rules/networks.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/outputs.smk"
include: "workflow/rules/optional.smk"
