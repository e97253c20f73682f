"""Checks that each name in a config stands for something."""

from collections.abc import Iterable, Mapping
from typing import Any

from netbandit.basics.validation import unknown_name, validated_options
from netbandit.errors import InputError
from netbandit.policies.registry import policy_class
from netbandit.replication.config import studies
from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.looks import LOOKS, has_maths
from netbandit.replication.config.places import COLUMNS, Place, places
from netbandit.replication.config.schema import Config
from netbandit.replication.storage import RUN_COLUMNS
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.measures import require_measure
from netbandit.simulation.settings import Constants, OptionsByPolicy

# The tables and figures add columns and files of these names.
_WORKING_NAMES = {"constants", "constants_source", "empty_box_share", "varied", "x"}


def check_references(config: Config) -> None:
    for name, variant in config.variants.items():
        if name in LOOKS:
            raise InputError(f"variants.{name}: a built-in policy has that name; choose another")
        _check_policies(config, [name], f"variants.{name}.policy")
        _check_options(config, {name: variant.options}, "variants.")
    _check_constants(config, config, "")
    for name, setting in config.settings.items():
        _check_policies(config, setting.noise_scales, f"settings.{name}.noise_scales")
        _check_constants(config, setting, f"settings.{name}.")
    _check_league(config)
    sections = {"experiments": config.experiments, "studies": config.studies}
    for section, entries in (sections | {"league.cases": config.league.cases}).items():
        for name, entry in entries.items():
            _check_names(entry.settings, config.settings, f"{section}.{name}.settings", "setting")
            _check_policies(config, entry.policies, f"{section}.{name}.policies")
            _check_options(config, entry.options, f"{section}.{name}.options.")
            _check_villages(entry.villages, f"{section}.{name}.villages")
            _check_measures(entry, f"{section}.{name}.measures")
    for name in config.experiments.keys() & config.studies:
        raise InputError(f"studies.{name}: an experiment has the same name")
    every_place = [place for name in config.selected for place in places(config, name)]
    for place in every_place:
        _check_values(place)
    known = config.experiments | config.studies | dict.fromkeys(["rates", "solver_check"])
    _check_names(config.only or [], known, "only", "experiment")
    _check_names([config.rates.setting], config.settings, "rates.setting", "setting")
    _check_names([config.tuning.setting], config.settings, "tuning.setting", "setting")
    for name, study in config.solver_study.horizons.items():
        key = f"solver_study.horizons.{name}.setting"
        _check_names([study.setting or config.tuning.setting], config.settings, key, "setting")
    _check_tuning(config)
    if any(place.experiment.point.seed == config.tuning.seed for place in every_place):
        raise InputError("tuning.seed: an experiment uses it too, which would flatter `tuned`")
    _check_style(config)
    _check_villages(config.tuning.villages, "tuning.villages")
    _check_villages(config.villages.simulate, "villages.simulate")


def _check_values(place: Place) -> None:
    entry, values = place.experiment, list(place.varied.values())
    key = f"{place.config.place_of(place.name)}.vary"
    if place.name in studies.READ_BY_REPORT and list(map(type, values)) not in ([], [float]):
        raise InputError(
            f"{key}: the verdicts or the report read this entry, so it may vary one number only. "
            "Give yours another name"
        )
    on_log_axis = values[:1] if entry.axes != "linear" and entry.plot != "curves" else []
    if any(isinstance(each, float) and each <= 0 for each in on_log_axis):
        raise InputError(f"{key}: on a log axis, every value must be above zero")


def _check_measures(entry: Experiment, place: str) -> None:
    """Check that each measure is a function, whose name is free for a column and for a file."""
    if entry.measures and place.startswith("league."):
        raise InputError(f"{place}: the league shows regret only; use an experiment")
    taken = {
        *COLUMNS,
        *RUN_COLUMNS,
        *_WORKING_NAMES,
        *(key.rpartition(".")[2] for key in entry.vary),
    }
    for measure, name in zip(entry.measures, entry.measure_names, strict=True):
        try:
            require_measure(measure)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if name.lower() in taken:
            raise InputError(f"{place}: a column or another measure is called {name}; rename it")
        taken.add(name.lower())


def _check_tuning(config: Config) -> None:
    tuning = config.tuning
    _check_policies(config, tuning.grids, "tuning.grids")
    known = config.experiments | config.studies
    _check_names(tuning.experiments, known, "tuning.experiments", "experiment")
    for policy in tuning.policies or []:
        if tuning.grids.keys().isdisjoint(config.lineage(policy)):
            raise InputError(f"tuning.policies: {policy} has no entry under grids")


def _check_league(config: Config) -> None:
    league = config.league
    _check_policies(config, [*league.policies, *league.players], "league")
    _check_policies(config, [*league.search.grids, *league.search.short_grids], "league.search")
    _check_names(league.only or [], league.cases, "league.only", "case")
    if not config.league_cases and league.only:
        raise InputError("league.only: none of the policies can play any of these cases")
    if any(case.point.seed == league.search.seed for case in league.cases.values()):
        raise InputError("league.search.seed: a case uses it too, which would flatter the search")


def _check_style(config: Config) -> None:
    style, entries = config.style, config.experiments | config.studies
    varied = {key.removeprefix("point.") for each in entries.values() for key in each.vary}
    measures = {name for each in entries.values() for name in each.measure_names}
    _check_policies(config, style.labels.keys() - LOOKS - varied - measures, "style.labels")
    _check_policies(config, style.colours.keys() - LOOKS, "style.colours")
    if style.colours or style.sheet or any(map(has_maths, style.labels.values())):
        from netbandit.replication.figures.refusals import require_drawable  # slow to import

        require_drawable(style)


def _check_constants(config: Config, constants: Constants, place: str) -> None:
    _check_options(config, constants.policies, f"{place}policies.")
    _check_options(config, constants.village_policies, f"{place}village_policies.")
    for size, options in constants.size_policies.items():
        _check_options(config, options, f"{place}size_policies.{size}.")


def _check_villages(numbers: list[int] | None, place: str) -> None:
    for number in numbers or []:
        if number not in CATALOGUE:
            raise InputError(f"{place}: the paper has no village {number}")


def _check_policies(config: Config, names: Iterable[str], place: str) -> None:
    for name in map(config.base, names):
        try:
            policy_class(name)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None


def _check_options(config: Config, options: OptionsByPolicy, place: str) -> None:
    _check_policies(config, options, place.rstrip("."))
    for policy, values in options.items():
        validated_options(policy_class(config.base(policy)).Options, values, place + policy)


def _check_names(names: list[str], known: Mapping[str, Any], place: str, kind: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{place}: {unknown_name(kind, name, known)}")
