"""The commit that a report was made from."""

import subprocess

from netbandit.basics.locations import WORKFLOW


def commit() -> str:
    if not (WORKFLOW / ".git").exists():
        return "not a git checkout"
    try:
        head, changes = _git("rev-parse", "HEAD"), _git("status", "--porcelain", "-uno")
    except (OSError, subprocess.SubprocessError):
        return "unknown"
    return head + (", with uncommitted changes" if changes else "")


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]  # looking must not write
    return subprocess.check_output(
        command, cwd=WORKFLOW, text=True, stderr=subprocess.DEVNULL, timeout=30
    ).strip()
