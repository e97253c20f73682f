"""The grid searches of `tune` and `tune_league`: a job for each policy at each place."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from netbandit.basics.mappings import digest
from netbandit.replication.config.places import Place, lone_place, places
from netbandit.replication.config.schema import Config, Grids, Winner
from netbandit.replication.planning.plan import Job, cases_at, file_name_of
from netbandit.replication.planning.winners import code_of, searched_settings

_FEW_CANDIDATES = 16


@dataclass(frozen=True)
class Search:
    place: Place
    setting: str
    policy: str
    grid: dict[str, list[Any]]

    def job(self) -> Job:
        """On a seed of its own. With more people, runs are dearer and less noisy, so fewer."""
        place, config, here = self.place, self.place.config, self.place.experiment
        seed = config.league.search.seed if place.is_league else config.tuning.seed
        changes = {"point": here.point.model_copy(update={"seed": seed})}
        villages = {"villages": here.villages or config.tuning.villages}
        reseeded = replace(
            place,
            config=config.model_copy(update={"winners": {}}),
            experiment=here.model_copy(update=changes | villages),
            varied={},
        )
        choices = [dict(zip(self.grid, each, strict=True)) for each in product(*self.grid.values())]
        cases = cases_at(reseeded, self.setting, {self.policy: choices})
        people = sum(case.scenario.size for case in cases) / len(choices)
        runs = math.ceil(config.tuning.runs * min(1, config.point.size / people))
        if place.is_league:
            runs = math.ceil(config.league.search.share_of_runs * here.runs)
        is_central = not place.name and here.drawn_size == config.point.size
        narrowing = len(choices) > _FEW_CANDIDATES and not is_central
        winner = self.winner.model_dump() | {"code": code_of(self.winner.policy)}
        options = {"choices": choices, "runs": runs, "narrowing": narrowing, "winner": winner}
        return Job(cases, "tuning", options, runs / 3 if narrowing else runs)

    @property
    def on_villages(self) -> bool:
        return self.place.experiment.network == "villages"

    @property
    def winner(self) -> Winner:
        """All that is known of it beforehand."""
        return Winner(
            policy=self.place.config.base(self.policy),
            options={},
            point=self.place.site(self.policy),
            experiment=self.place.name,
            setting=self.setting,
        )


def for_experiments(config: Config) -> dict[str, Search]:
    """Those of the target `tune`, by the name of the table that each writes."""
    tuning, found = config.tuning, dict[str, Search]()
    for name in filter(config.wants, tuning.experiments):
        for place in places(config, name):
            policies = place.experiment.policies
            if tuning.policies:
                policies = [p for p in policies if set(config.lineage(p)) & set(tuning.policies)]
            found |= _searches("tuning", place, searched_settings(place), policies, tuning.grids)
    for place in [] if tuning.experiments else _places_of_tuned(config):
        policies = tuning.policies or list(tuning.grids)
        found |= _searches("tuning", place, [tuning.setting], policies, tuning.grids)
    return found


def for_league(config: Config) -> dict[str, Search]:
    found: dict[str, Search] = {}
    for place in (each for name in config.league_cases for each in places(config, name)):
        case = place.experiment
        grids = config.league.search.grids_for(case.point.horizon)
        found |= _searches("league", place, searched_settings(place), case.policies, grids)
    return found


def _places_of_tuned(config: Config) -> list[Place]:
    """The top-level point, the sizes of the study `scaling`, and the villages."""
    sizes = config.selected["scaling"].values_of("size") if "scaling" in config.selected else []
    found = [lone_place(config, size=int(size)) for size in [config.point.size, *sizes]]
    if config.tuning.villages and "villages" in config.selected:
        found.append(lone_place(config, "villages"))
    return found


def _searches(
    folder: str, place: Place, settings: list[str], policies: list[str], grids: Grids
) -> dict[str, Search]:
    """A variant has the grid of its policy, unless it has its own."""
    found = {}
    for setting, policy in product(settings, policies):
        given = [grids[each] for each in place.config.lineage(policy) if each in grids]
        fixed = place.fixed_options(policy)
        if grid := given and {key: each for key, each in given[-1].items() if key not in fixed}:
            search = Search(place, setting, policy, grid)
            winner = search.winner
            name = f"{file_name_of(winner.policy)}_{digest(winner.model_dump())[:8]}"
            found[f"{folder}/{name}"] = search
    return found
