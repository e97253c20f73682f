"""Finds out which of the package's files each job really imports."""

import re

# As `sitecustomize`, it ends each job's log with the command and the modules' files.
TRACER = """
import atexit, sys

@atexit.register
def trace():
    if "netbandit.replication.steps.running" in sys.modules:
        files = [getattr(each, "__file__", None) or "" for each in list(sys.modules.values())]
        own = [file.split("/netbandit/")[-1] for file in files if "/netbandit/" in file]
        print("command:", *sys.orig_argv, file=sys.stderr)
        print("imported:", *own, file=sys.stderr)
"""


def job_name(log):
    """Its log's path without digests, which an edit changes."""
    return re.sub(r"(?<=[/_])[0-9a-f]{8}([0-9a-f]{4})?(?=[/.])", "", str(log))


def traced_jobs(folder):
    """By name, each job's command and files."""
    jobs = {}
    for log in folder.glob("results/**/*.log"):
        if found := re.search(r"command: (.*)\nimported: (.*)", log.read_text()):
            jobs[job_name(log.relative_to(folder))] = found[1], set(found[2].split())
    return jobs


def planned_jobs(dry_run):
    return {job_name(log) for log in re.findall(r" 2> (\S+\.log)", dry_run)}
