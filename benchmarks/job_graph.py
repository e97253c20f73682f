"""The jobs of a finished run, and how long they would take on a number of cores."""

import heapq
from dataclasses import dataclass

from benchmarks.checkouts import Checkout
from netbandit.replication.steps.running import read_receipt


@dataclass(frozen=True)
class Job:
    log: str
    kind: str
    seconds: float
    peak_mb: int
    needs: frozenset[str]  # the logs of the jobs that make its inputs


def read_jobs(checkout: Checkout) -> list[Job]:
    header, *lines = checkout.snakemake("--detailed-summary").splitlines()
    # Not the csv module: a list of inputs can be longer than its longest field.
    files = [dict(zip(header.split("\t"), line.split("\t"), strict=True)) for line in lines]
    maker = {file["output_file"]: file["log-file(s)"] for file in files}
    jobs = {}
    for file in files:
        log, rule = file["log-file(s)"], file["rule"]
        receipt = read_receipt(checkout.folder / log)
        kind = log.split("/")[-2] if rule == "simulate" else "tables, figures and report"
        needs = frozenset(maker[each] for each in file["input-file(s)"].split(",") if each in maker)
        jobs[log] = Job(log, kind, receipt.get("seconds", 0), receipt.get("peak_mb", 0), needs)
    return list(jobs.values())


def seconds_on(jobs: list[Job], cores: int) -> float:
    """If each free core takes the longest job that is ready."""
    waiting, done, clock = sorted(jobs, key=lambda job: -job.seconds), set[str](), 0.0
    running: list[tuple[float, str]] = []
    while waiting or running:
        for job in [job for job in waiting if job.needs <= done][: cores - len(running)]:
            waiting.remove(job)
            heapq.heappush(running, (clock + job.seconds, job.log))
        clock, log = heapq.heappop(running)
        done.add(log)
    return clock
