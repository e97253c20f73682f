"""All the dear work that a config can ask for. Each part is planned once, when it is needed."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from netbandit.errors import InputError
from netbandit.replication.config.schema import Config
from netbandit.replication.planning import plan, study_plan
from netbandit.replication.planning.plan import Job


class Jobs:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.of_experiment = cache(self._of_experiment)
        self.studies = {name: cache(each) for name, each in study_plan.jobs(config).items()}

    def _of_experiment(self, name: str) -> list[Job]:
        """One for each policy."""
        return [Job(cases) for cases in plan.cases(self.config, name).values()]

    def named_by(self, wildcards: Any) -> tuple[Job, float]:
        """The job that an output's path names, and how often it plays its cases."""
        named = dict(wildcards.items())
        if "job" in named:
            candidates = [self.studies[named["job"]]()]
        else:
            candidates = self.of_experiment(named["experiment"])
        for job in (each for each in candidates if each.digest == named["digest"]):
            return job, int(named["last"]) - int(
                named["first"]
            ) + 1 if "last" in named else job.plays
        raise InputError(f"{named['digest']}: its config or code has changed; run again")

    def seed_files(self, name: str, results: str, prefix: str) -> Iterable[str]:
        """Those that hold an experiment's runs: one for each policy and range of seeds."""
        runs, runs_per_job = self.config.experiment(name).runs, self.config.runs_per_job
        for job in self.of_experiment(name):
            place = f"{results}/runs/{name}/{job.folder}"
            for seeds in plan.seed_ranges(
                runs, job.cost.seconds, runs_per_job, Path(prefix + place)
            ):
                yield f"{place}/seeds_{seeds[0]}-{seeds[-1]}.parquet"

    def folders(self) -> dict[str, list[str] | None]:
        """Under the place of each experiment and study, those in use. None if it is refused."""
        found: dict[str, list[str] | None] = {}
        for name in self.config.selected | self.config.league_cases:
            found[place := f"runs/{name}"] = None
            with suppress(InputError):
                found[place] = [job.folder for job in self.of_experiment(name)]
        for name, study in self.studies.items():
            found[place := f"studies/cases/{name}"] = None
            with suppress(InputError):
                found[place] = [study().digest]
        return found
