"""List all the expensive work that a config can ask for. Each plan is made once, when needed.

A plan is an experiment's jobs, under its name, or a study's or some searches', as `studies/NAME`.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from netbandit.errors import InputError
from netbandit.replication.config.schema import Config
from netbandit.replication.planning import plan, searches, study_plan
from netbandit.replication.planning.about import about
from netbandit.replication.planning.case_files import write_plan
from netbandit.replication.planning.job import Job
from netbandit.replication.planning.searches import Search

# The searches behind the setting `tuned`. No experiment's name starts with an underscore.
AT_THE_POINT = "tuning/_point"
ON_VILLAGES = "tuning/_villages"


class Jobs:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.studies = study_plan.jobs(config)
        self.searches = {name: cache(make) for name, make in _search_plans(config).items()}
        self.of_plan = cache(self._of_plan)
        self._by_digest = cache(lambda name: {job.digest: job for job in self.of_plan(name)})

    @property
    def plans(self) -> list[str]:
        studies = [f"studies/{name}" for name in [*self.studies, *self.searches]]
        return [*self.config.selected, *self.config.league_cases, *studies]

    def _of_plan(self, name: str) -> list[Job]:
        """Return an experiment's job for each policy, a study's one job, or one for each search."""
        if not name.startswith("studies/"):
            cases = plan.cases(self.config, name, self.searches_of(name))
            return [Job(of_policy) for of_policy in cases.values()]
        study = name.removeprefix("studies/")
        jobs = study_plan.within_memory(self.config, study, partial(self._of_study, study))
        return list({job.digest: job for job in jobs}.values())

    def _of_study(self, study: str) -> list[Job]:
        if study in self.studies:
            return [self.studies[study]()]
        return [search.job for search in self.searches[study]()]

    def searches_of(self, experiment: str) -> list[Search]:
        """Return the searches whose winners the experiment plays."""
        return self.searches.get(f"tuning/{experiment}", list)()

    def write(self, name: str, path: str) -> None:
        """Write a plan, with what the steps that read its results must know."""
        jobs = self.of_plan(name)
        facts = dict[str, Any]()
        if not name.startswith("studies/"):
            cases = {job.cases[0].policy: job.cases for job in jobs}
            facts = about(self.config, name, cases, self.searches_of(name))
        elif (study := name.removeprefix("studies/")) in self.searches:
            facts = {
                "name": study,
                "searches": [search.summary for search in self.searches[study]()],
            }
        write_plan(jobs, path, facts)

    def named_by(self, wildcards: Any) -> tuple[Job, float]:
        """Return the job that an output's path names, and how often it plays its cases."""
        named = dict(wildcards.items())
        name = f"studies/{named['job']}" if "job" in named else named["experiment"]
        if (job := self._by_digest(name).get(named["digest"])) is None:
            raise InputError(f"{named['digest']}: its config or code has changed; run again")
        return job, int(named["last"]) - int(named["first"]) + 1 if "last" in named else job.plays

    def seed_files(self, name: str, results: str, prefix: str) -> Iterable[str]:
        """Yield the files that hold an experiment's runs, by policy and range of seeds."""
        runs = self.config.experiment(name).runs
        runs_per_job = self.config.runs_per_job
        for job in self.of_plan(name):
            folder = f"{results}/runs/{name}/{job.folder}"
            for seeds in plan.seed_ranges(
                runs, job.cost_per_seed.seconds, runs_per_job, Path(prefix + folder)
            ):
                yield f"{folder}/seeds_{seeds[0]}-{seeds[-1]}.parquet"

    def folders(self) -> dict[str, list[str] | None]:
        """Return the job folders in use under each plan's folder, or None if it is refused."""
        in_use: dict[str, list[str] | None] = {}
        for name in self.plans:
            study = name.removeprefix("studies/")
            parent = f"runs/{name}" if study == name else f"studies/cases/{study}"
            in_use[parent] = None
            with suppress(InputError):
                jobs = self.of_plan(name)
                in_use[parent] = [job.folder if study == name else job.digest for job in jobs]
        return in_use


def _search_plans(config: Config) -> dict[str, Callable[[], list[Search]]]:
    """Return a function that lists the searches of each plan, by the plan's name."""
    plans: dict[str, Callable[[], list[Search]]] = {
        f"tuning/{name}": partial(searches.of_experiment, config, name)
        for name in filter(config.wants, config.tuning.experiments)
    }
    if not config.tuning.experiments:
        plans[AT_THE_POINT] = partial(searches.of_tuned_setting, config, on_villages=False)
        if config.tuning.villages and "villages" in config.selected:
            plans[ON_VILLAGES] = partial(searches.of_tuned_setting, config, on_villages=True)
    for name in config.league_cases:
        plans[f"league/{name}"] = partial(searches.of_league_case, config, name)
    return plans
