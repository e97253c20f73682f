"""What `make` and `netbandit replicate` hand to Snakemake, as Snakemake's own parser reads it."""

import json
import shlex
from pathlib import Path

import pytest
from snakemake.cli import get_argument_parser, parse_config
from snakemake.settings.types import ConfigSettings

from netbandit import InputError
from netbandit.cli.snakemake_arguments import normalised_arguments
from netbandit.replication.config.loading import load_config
from netbandit.replication.config.overrides import read_overrides


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.yaml").write_text("point: {seed: 010, size: 50}", encoding="utf-16")


def read(line):
    arguments = get_argument_parser().parse_args(normalised_arguments(shlex.split(line)))
    ConfigSettings(parse_config(arguments.config), arguments.configfile)  # it must take them too
    overrides = read_overrides(arguments.configfile, arguments.config or ())
    return arguments.targets, load_config(overrides, local=False)


@pytest.mark.parametrize("flag", ["--configfile ", "--configfiles=", ""])
def test_a_second_file_adds_to_the_first(flag):
    Path("b.yaml").write_text("point: {size: 60}")
    Path("empty.yaml").touch()
    _, config = read(f"--configfile a.yaml {flag}b.yaml --cores 2 --configfile empty.yaml")
    assert (config.point.seed, config.point.size) == (10, 60)


def test_an_entry_is_read_as_a_file_is():
    _, config = read(
        "--config point.horizon=2e4 villages.simulate=[010] 'experiments.main.title=T^{2} #1' "
        "settings.tuned.size_policies.200.nse.entry_cutoff=3 experiments.size.title=2024 style="
    )
    assert (config.point.horizon, config.villages.simulate, config.only) == (20_000, [10], None)
    assert [config.experiments[each].title for each in ("main", "size")] == ["T^{2} #1", "2024"]
    at_200 = config.settings["tuned"].size_policies[200]
    assert at_200["nse"] == {"entry_cutoff": 3, "threshold_constant": 0.1} and len(at_200) == 4


def test_an_entry_without_a_value_is_refused():
    with pytest.raises(InputError, match=r"point\.seed has no value"):
        normalised_arguments(["--config", "point.seed="])


@pytest.mark.parametrize("title", ["Why? Because", "? a", "a: [b] #c", "Zoë 🙂", "010", "a\nb"])
def test_any_title_reaches_snakemake_and_comes_back(title):
    Path("b.json").write_text(
        json.dumps({"experiments": {"main": {"title": title}}}, ensure_ascii=False)
    )
    assert read("--configfile b.json")[1].experiments["main"].title == title


def test_a_second_config_adds_to_the_first():
    _, config = read("--config preset=quick --cores 2 --config only=main -C runs_per_job=3")
    assert (config.preset, config.only, config.runs_per_job) == ("quick", ["main"], 3)


@pytest.mark.parametrize(
    "line",
    [
        "--config preset=quick fig1",
        "--cores 2 --config=preset=quick fig1 -n",
        "--config preset=quick --configfile a.yaml fig1",
        "--config preset=quick --resources gurobi=2 fig1",
        "--config preset=quick -- fig1",
    ],
)
def test_a_target_is_not_swallowed(line):
    targets, config = read(line)
    assert (targets, config.preset) == (["fig1"], "quick")


def test_dotted_keys_reach_their_place():
    _, config = read(
        "--config point.seed=7 'point={size: 50}' 'experiments.main.title=a: b, c' "
        "experiments.main.policies=[nse] studies.steps=null"
    )
    main = config.experiments["main"]
    assert (main.point.seed, main.point.size, main.title) == (7, 50, "a: b, c")
    assert main.policies == ["nse"] and "steps" not in config.studies


@pytest.mark.parametrize("entry", ["point..seed=7", "=3", "9lives=1"])
def test_a_broken_key_is_named(entry):
    with pytest.raises(InputError, match="KEY=VALUE"):
        normalised_arguments(["--config", entry])


@pytest.mark.parametrize("words", [["--profile", "slurm"], ["--profile=slurm"]])
def test_a_users_own_profile_beats_ours_of_that_name(words, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_DIRS", str(tmp_path))
    (tmp_path / "slurm").mkdir()  # of job scripts, say
    assert normalised_arguments(words)[1].endswith("workflow/profiles/slurm")
    (tmp_path / "snakemake/slurm").mkdir(parents=True)
    (tmp_path / "snakemake/slurm/config.v9+.yaml").touch()
    assert normalised_arguments(words) == ["--profile", str(tmp_path / "snakemake/slurm")]
