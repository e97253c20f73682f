# From raw village networks to the paper's tables and figures. See docs/architecture.md.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# In a checkout, run the code beside this file, whichever copy is installed.
HERE = Path(str(workflow.current_basedir)).resolve()
if (HERE / "src").is_dir():
    sys.path.insert(0, str(HERE / "src"))


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/networks.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/checks.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/league.smk"
include: "workflow/rules/optional.smk"


if workflow.is_main_process:
    stamps.renew(
        [STAMP, STAMP_WITHOUT_VILLAGES], [Path(prefix(), RESULTS), Path(prefix(), FIGURES)]
    )


onstart:
    launching.prepare_cluster_jobs(workflow)
    launching.before_first_job(JOBS, workflow.dag.needrun_jobs(), log)


onsuccess:
    launching.explain_folders(Path(prefix() + FIGURES))


rule all:
    """Make every table and figure, the verdicts and the report."""
    default_target: True
    input:
        every_output,
        village_stamp,
