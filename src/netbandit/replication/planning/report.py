"""The task that writes the report, with the provenance that only the planner knows."""

import subprocess

from netbandit.replication import paper
from netbandit.replication.locations import WORKFLOW
from netbandit.replication.planning.experiments import is_reduced
from netbandit.replication.planning.outputs import OutputPlan
from netbandit.replication.planning.tasks import Task


def report_task(outputs: OutputPlan, tasks: list[Task], left_out: list[str]) -> Task:
    config, output = outputs.config, f"{outputs.results}/report.html"
    files = {task.name: task.outputs for task in tasks}
    collected = outputs.collected(*config.selected)
    figures = [
        {
            "title": config.selected[name].title or name,
            "of_paper": name in paper.RUNS,
            "pictures": {key: f"{stem}.png" for key, stem in task.arguments["stems"].items()},
        }
        for name, task in outputs.figures.items()
    ]
    inputs = [
        file for each in files.values() for file in each if not file.endswith((".pdf", ".tex"))
    ]
    return outputs.task(
        "html_report", "report.page:write_report", [*inputs, *collected.values()], [output],
        files=files, collected=collected, figures=figures, left_out=left_out, commit=_commit(),
        reduced=config.preset != "full" or any(is_reduced(config, name) for name in collected),
        output=output,
    )  # fmt: skip


def _commit() -> str:
    if not (WORKFLOW / ".git").exists():
        return "not a git checkout"
    try:
        commit, changes = (
            subprocess.run(
                ["git", *arguments], cwd=WORKFLOW, capture_output=True, text=True, check=True
            )
            for arguments in (
                ["rev-parse", "HEAD"],
                ["status", "--porcelain", "--untracked-files=no"],
            )
        )
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
    return commit.stdout.strip() + ", with uncommitted changes" * bool(changes.stdout)
