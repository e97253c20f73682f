"""What `make` and `netbandit replicate` hand to Snakemake, as Snakemake's own parser reads it."""

import shlex

import pytest
from snakemake.cli import get_argument_parser, parse_config

from netbandit import InputError
from netbandit.cli.snakemake_arguments import mended
from netbandit.replication.config_loading import load_config


def read(line):
    arguments = get_argument_parser().parse_args(mended(shlex.split(line)))
    return arguments.targets, load_config(parse_config(arguments.config), local=False)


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
        mended(["--config", entry])


@pytest.mark.parametrize("words", [["--profile", "slurm"], ["--profile=slurm"]])
def test_a_users_own_profile_beats_ours_of_that_name(words, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_DIRS", str(tmp_path))
    assert mended(words)[1].endswith("workflow/profiles/slurm")
    (tmp_path / "snakemake/slurm").mkdir(parents=True)
    assert mended(words) == ["--profile", "slurm"]
