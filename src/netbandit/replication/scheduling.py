"""What the workflow takes from Snakemake's settings, and sets there.

None of this can stand in our default profile, which would overrule a site's own.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netbandit.replication.overrides import read_overrides, saved_config


def overrides(workflow: Any, config: Mapping[str, Any]) -> Mapping[str, Any]:
    """Snakemake read them as YAML 1.1, so they are read again. A `module` may be given its own."""
    settings = workflow.config_settings
    given = read_overrides(settings.configfiles, settings.config_args or ())
    return given if config == settings.overwrite_config else config


def limit_licences(workflow: Any) -> None:
    if "gurobi" not in workflow.global_resources:
        workflow.register_resource("gurobi", 1)  # many licences allow no more


def prepare_cluster_jobs(workflow: Any) -> None:
    if not workflow.non_local_exec:
        return
    # Slurm's job step keeps a cache in the home folder, which nodes may have read-only.
    os.environ.setdefault("XDG_CACHE_HOME", str(Path(".snakemake", "cache").resolve()))
    # Snakemake does not quote --config for a job's shell, so the jobs get all as one file.
    settings = workflow.config_settings
    file = saved_config(read_overrides(settings.configfiles, settings.config_args or ()))
    settings.configfiles, settings.config_args = [file], []
