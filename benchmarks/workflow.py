"""The full run on 2 cores beside the last release, and what more cores would give"""

import time
from collections import Counter

from benchmarks.checkouts import Checkout, fresh
from benchmarks.job_graph import Job, read_jobs, seconds_on
from benchmarks.measuring import Rows, side_by_side
from benchmarks.waiting import FIGURE_1, compared


def _redraw(checkout: Checkout) -> None:
    checkout.change_style()
    checkout.snakemake(FIGURE_1)


def _whole_and_figures(checkout: Checkout) -> tuple[float, float]:
    started, whole = time.time(), checkout.time()
    return whole, (checkout.folder / "results/figures.txt").stat().st_mtime - started


def describe(jobs: list[Job]) -> Rows:
    work: Counter[str] = Counter()
    for job in jobs:
        work[job.kind] += job.seconds
    for kind, spent in work.most_common():
        yield {"Work": kind, "Core seconds": f"{spent:.0f}", "Share": f"{spent / work.total():.0%}"}
    yield {
        "Jobs": len(jobs),
        "Longest, s": f"{max(job.seconds for job in jobs):.0f}",
        "Largest, MB": max(job.peak_mb for job in jobs),
        **{f"On {cores} cores, s": f"{seconds_on(jobs, cores):.0f}" for cores in (1, 2, 16, 128)},
        "Longest chain, s": f"{seconds_on(jobs, len(jobs)):.0f}",
    }


def rows() -> Rows:
    with fresh(released=True) as old, fresh(released=False) as new:
        before, now = _whole_and_figures(old), _whole_and_figures(new)
        tasks = ["The full run", "In it, until the paper's figures are ready"]
        yield from map(compared, tasks, before, now)
        jobs = read_jobs(new)
        dry_runs = [lambda _: old.snakemake("-n"), lambda _: new.snakemake("-n")]
        yield compared("A dry run with nothing to do", *side_by_side(dry_runs, 5))
        redraws = [lambda _: _redraw(old), lambda _: _redraw(new)]
        yield compared("One figure after a change of style", *side_by_side(redraws, 5))
        yield from describe(jobs)
