"""Check that each name in a config stands for something."""

from collections.abc import Iterable, Mapping
from typing import Any

from netbandit.basics.validation import unknown_name, validated_options
from netbandit.errors import InputError
from netbandit.policies.registry import policy_class
from netbandit.replication.config import studies
from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.points import COLUMNS, ExperimentPoint, points_of
from netbandit.replication.config.schema import Config
from netbandit.replication.looks import LOOKS, has_maths
from netbandit.replication.storage import RUN_COLUMNS
from netbandit.replication.villages.catalogue import CATALOGUE
from netbandit.simulation.measures import require_measure
from netbandit.simulation.settings import Constants, OptionsByPolicy

# The tables and figures add columns and files of these names.
_WORKING_NAMES = {"constants", "constants_source", "empty_box_share", "varied", "x"}


def check_references(config: Config) -> None:
    """Refuse a config that names an unknown policy, option, setting, village or measure."""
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
        for name, experiment in entries.items():
            _check_names(
                experiment.settings, config.settings, f"{section}.{name}.settings", "setting"
            )
            _check_policies(config, experiment.policies, f"{section}.{name}.policies")
            _check_options(config, experiment.options, f"{section}.{name}.options.")
            _check_villages(experiment.villages, f"{section}.{name}.villages")
            _check_measures(experiment, f"{section}.{name}.measures")
    if shared_names := config.experiments.keys() & config.studies:
        raise InputError(f"studies.{min(shared_names)}: an experiment has the same name")
    all_points = [point for name in config.selected for point in points_of(config, name)]
    for point in all_points:
        _check_values(point)
    known = config.experiments | config.studies | dict.fromkeys(["rates", "solver_check"])
    _check_names(config.only or [], known, "only", "experiment")
    _check_names([config.rates.setting], config.settings, "rates.setting", "setting")
    _check_names([config.tuning.setting], config.settings, "tuning.setting", "setting")
    for name, study in config.solver_study.horizons.items():
        key = f"solver_study.horizons.{name}.setting"
        _check_names([study.setting or config.tuning.setting], config.settings, key, "setting")
    _check_tuning(config)
    if any(point.values.seed == config.tuning.seed for point in all_points):
        raise InputError("tuning.seed: an experiment uses it too, which would flatter `tuned`")
    _check_style(config)
    _check_villages(config.tuning.villages, "tuning.villages")
    _check_villages(config.villages.simulate, "villages.simulate")


def _check_values(point: ExperimentPoint) -> None:
    """Refuse varied values that the report could not read, or that a log axis could not show."""
    experiment = point.experiment
    values = list(point.varied.values())
    key = f"{point.config.key_of(point.name)}.vary"
    if point.name in studies.READ_BY_REPORT and list(map(type, values)) not in ([], [float]):
        raise InputError(
            f"{key}: the verdicts or the report read this entry, so it may vary one number only. "
            "Give yours another name"
        )
    on_log_axis = values[:1] if experiment.axes != "linear" and experiment.plot != "curves" else []
    if any(isinstance(value, float) and value <= 0 for value in on_log_axis):
        raise InputError(f"{key}: on a log axis, every value must be above zero")


def _check_measures(entry: Experiment, config_key: str) -> None:
    """Check that each measure is a function, whose name is free for a column and for a file."""
    if entry.measures and config_key.startswith("league."):
        raise InputError(f"{config_key}: the league shows regret only; use an experiment")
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
            raise InputError(f"{config_key}: {error}") from None
        if name.lower() in taken:
            raise InputError(
                f"{config_key}: a column or another measure is called {name}; rename it"
            )
        taken.add(name.lower())


def _check_tuning(config: Config) -> None:
    """Refuse unknown names under `tuning`, and a policy to be searched that has no grid."""
    tuning = config.tuning
    _check_policies(config, tuning.grids, "tuning.grids")
    known = config.experiments | config.studies
    _check_names(tuning.experiments, known, "tuning.experiments", "experiment")
    for policy in tuning.policies or []:
        if tuning.grids.keys().isdisjoint(config.lineage(policy)):
            raise InputError(f"tuning.policies: {policy} has no entry under grids")


def _check_league(config: Config) -> None:
    """Refuse unknown names under `league`, and a search that shares its seed with a case."""
    league = config.league
    _check_policies(config, [*league.policies, *league.players], "league")
    _check_policies(config, [*league.search.grids, *league.search.short_grids], "league.search")
    _check_names(league.only or [], league.cases, "league.only", "case")
    if not config.league_cases and league.only:
        raise InputError("league.only: none of the policies can play any of these cases")
    if any(case.point.seed == league.search.seed for case in league.cases.values()):
        raise InputError("league.search.seed: a case uses it too, which would flatter the search")


def _check_style(config: Config) -> None:
    """Refuse a label or a colour for an unknown name, and a style that cannot be drawn."""
    style = config.style
    entries = config.experiments | config.studies
    varied = {
        key.removeprefix("point.") for experiment in entries.values() for key in experiment.vary
    }
    measures = {name for experiment in entries.values() for name in experiment.measure_names}
    _check_policies(config, style.labels.keys() - LOOKS - varied - measures, "style.labels")
    _check_policies(config, style.colours.keys() - LOOKS, "style.colours")
    if style.colours or style.sheet or any(map(has_maths, style.labels.values())):
        from netbandit.replication.theme.refusals import require_drawable  # slow to import

        require_drawable(style)


def _check_constants(config: Config, constants: Constants, key_prefix: str) -> None:
    _check_options(config, constants.policies, f"{key_prefix}policies.")
    _check_options(config, constants.village_policies, f"{key_prefix}village_policies.")
    for size, options in constants.size_policies.items():
        _check_options(config, options, f"{key_prefix}size_policies.{size}.")


def _check_villages(numbers: list[int] | None, config_key: str) -> None:
    for number in numbers or []:
        if number not in CATALOGUE:
            raise InputError(f"{config_key}: the paper has no village {number}")


def _check_policies(config: Config, names: Iterable[str], config_key: str) -> None:
    for name in map(config.base, names):
        try:
            policy_class(name)
        except InputError as error:
            raise InputError(f"{config_key}: {error}") from None


def _check_options(config: Config, options: OptionsByPolicy, key_prefix: str) -> None:
    _check_policies(config, options, key_prefix.rstrip("."))
    for policy, values in options.items():
        validated_options(policy_class(config.base(policy)).Options, values, key_prefix + policy)


def _check_names(names: list[str], known: Mapping[str, Any], config_key: str, kind: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{config_key}: {unknown_name(kind, name, known)}")
