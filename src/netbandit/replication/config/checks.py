"""Checks that each name in a config stands for something."""

from collections.abc import Mapping
from typing import Any

from netbandit.basics.validation import unknown_name
from netbandit.errors import InputError
from netbandit.policies.registry import policy_class, policy_options
from netbandit.replication.config.looks import LOOKS, Style
from netbandit.replication.config.schema import Config
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.settings import Constants, OptionsByPolicy


def check_references(config: Config) -> None:
    _check_constants(config, "")
    for name, setting in config.settings.items():
        _check_policies(list(setting.noise_scales), f"settings.{name}.noise_scales")
        _check_constants(setting, f"settings.{name}.")
    _check_league(config)
    sections = {"experiments": config.experiments, "studies": config.studies}
    for section, entries in (sections | {"league.cases": config.league.cases}).items():
        for name, entry in entries.items():
            _check_names(entry.settings, config.settings, f"{section}.{name}.settings", "setting")
            _check_policies(entry.policies, f"{section}.{name}.policies")
            _check_options(entry.options, f"{section}.{name}.options.")
            _check_villages(entry.villages, f"{section}.{name}.villages")
    for name, entry in config.experiments.items():
        if name in config.studies:
            raise InputError(f"studies.{name}: an experiment has the same name")
        if entry.varied not in (None, "size", "sparsity", "signal"):
            raise InputError(
                f"experiments.{name}.vary.{entry.varied}: an experiment varies size, sparsity or "
                "signal; an entry under studies may vary anything"
            )
    known = config.experiments | config.studies | dict.fromkeys(["rates", "solver_check"])
    _check_names(config.only or [], known, "only", "experiment")
    _check_names([config.rates.setting], config.settings, "rates.setting", "setting")
    _check_names([config.tuning.setting], config.settings, "tuning.setting", "setting")
    for name, study in config.solver_study.horizons.items():
        place = f"solver_study.horizons.{name}.setting"
        _check_names([study.setting or config.tuning.setting], config.settings, place, "setting")
    _check_policies(list(config.tuning.grids), "tuning.grids")
    if any(each.point.seed == config.tuning.seed for each in config.selected.values()):
        raise InputError("tuning.seed: an experiment uses it too, which would flatter `tuned`")
    _check_style(config.style)
    _check_villages(config.tuning.villages, "tuning.villages")
    _check_villages(config.villages.simulate, "villages.simulate")


def _check_league(config: Config) -> None:
    league = config.league
    _check_policies([*league.policies, *league.players], "league")
    _check_policies([*league.search.grids, *league.search.short_grids], "league.search")
    _check_names(league.only or [], league.cases, "league.only", "case")
    if not config.league_cases and league.only:
        raise InputError("league.only: none of the policies can play any of these cases")
    if any(case.point.seed == league.search.seed for case in league.cases.values()):
        raise InputError("league.search.seed: a case uses it too, which would flatter the search")


def _check_style(style: Style) -> None:
    for key, entries in {"labels": style.labels, "colours": style.colours}.items():
        _check_policies([name for name in entries if name not in LOOKS], f"style.{key}")
    if not (style.colours or style.sheet):
        return
    from netbandit.replication.figures.sheets import read_sheet, require_colour  # slow to import

    for policy, colour in style.colours.items():
        require_colour(colour, f"style.colours.{policy}")
    if style.sheet:
        read_sheet(style.sheet)


def _check_constants(constants: Constants, place: str) -> None:
    _check_options(constants.policies, f"{place}policies.")
    _check_options(constants.village_policies, f"{place}village_policies.")
    for size, options in constants.size_policies.items():
        _check_options(options, f"{place}size_policies.{size}.")


def _check_villages(numbers: list[int] | None, place: str) -> None:
    for number in numbers or []:
        if number not in CATALOGUE:
            raise InputError(f"{place}: the paper has no village {number}")


def _check_policies(names: list[str], place: str) -> None:
    for name in names:
        try:
            policy_class(name)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None


def _check_options(options: OptionsByPolicy, place: str) -> None:
    _check_policies(list(options), place.rstrip("."))
    for policy, values in options.items():
        policy_options(policy, values, place)


def _check_names(names: list[str], known: Mapping[str, Any], place: str, kind: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{place}: {unknown_name(kind, name, known)}")
