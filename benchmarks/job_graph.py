"""The jobs of a finished run, and how long they would take on a number of cores."""

import csv
import heapq
from dataclasses import dataclass

from benchmarks.checkouts import Checkout


@dataclass(frozen=True)
class Job:
    log: str
    kind: str
    seconds: float
    peak_mb: float
    needs: frozenset[str]  # the logs of the jobs that make its inputs


def read_jobs(checkout: Checkout) -> list[Job]:
    header, *lines = checkout.snakemake("--detailed-summary").splitlines()
    # Not the csv module: a list of inputs can be longer than its longest field.
    files = [dict(zip(header.split("\t"), line.split("\t"), strict=True)) for line in lines]
    maker = {file["output_file"]: file["log-file(s)"] for file in files}
    jobs = {}
    for file in files:
        log, rule = file["log-file(s)"], file["rule"]
        times = checkout.folder / log.replace("/logs/", "/benchmarks/").replace(".log", ".tsv")
        row = {"s": "0", "max_rss": "0"}
        if times.exists():
            row = next(csv.DictReader(times.read_text().splitlines(), delimiter="\t"))
        kind = log.split("/")[-3] if rule == "simulate" else "all else"
        needs = frozenset(maker[each] for each in file["input-file(s)"].split(",") if each in maker)
        jobs[log] = Job(log, kind, float(row["s"]), float(row["max_rss"].replace("NA", "0")), needs)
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
