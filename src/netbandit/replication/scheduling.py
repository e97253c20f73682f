"""What cannot stand in our default profile, which would overrule a site's own."""

import os
from pathlib import Path
from typing import Any

import yaml

from netbandit.basics.files import write_text
from netbandit.basics.mappings import digest


def limit_licences(workflow: Any) -> None:
    if "gurobi" not in workflow.global_resources:
        workflow.register_resource("gurobi", 1)  # many licences allow no more


def prepare_cluster_jobs(workflow: Any) -> None:
    if not workflow.non_local_exec:
        return
    # Slurm's job step keeps a cache in the home folder, which nodes may have read-only.
    os.environ.setdefault("XDG_CACHE_HOME", str(Path(".snakemake", "cache").resolve()))
    # Snakemake does not quote --config for a job's shell, so the jobs get it as a file.
    settings = workflow.config_settings
    if settings.config_args:
        file = Path(".snakemake", f"config_{digest(settings.config_args)[:12]}.yaml").resolve()
        write_text(file, yaml.safe_dump(dict(settings.config), sort_keys=False))
        settings.configfiles, settings.config_args = [*settings.configfiles, file], []
