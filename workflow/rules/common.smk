# The config, and the functions that the rules use to name their files.

import json
import time
from fnmatch import fnmatchcase
from functools import cache, partial

from netbandit.basics.imports import content_digest, files_behind
from netbandit.basics.locations import PACKAGE
from netbandit.errors import InputError
from netbandit.replication import paper
from netbandit.replication.config_loading import load_config
from netbandit.replication.labels import short_label
from netbandit.replication.launching import before_first_job, python_command, refusing
from netbandit.replication.planning.about import about
from netbandit.replication.planning.optional import rates_job, solver_job, tuning_job
from netbandit.replication.planning.points import expand as points_of, is_reduced
from netbandit.replication.planning.series import Series
from netbandit.replication.progress import announce
from netbandit.replication.report.provenance import commit
from netbandit.replication.storage import FORMAT_VERSION
from netbandit.replication.villages.supply import Supply

# load_config reads config/config.yaml itself, so `config` holds only the user's overrides.
with refusing():
    CONFIG = load_config(config)
RESULTS, FIGURES = CONFIG.folder("results"), CONFIG.folder("paper_figs")
ENVIRONMENT = str(HERE / "envs" / "environment.yaml")
IN_CONDA = "CONDA" in [method.name for method in workflow.deployment_settings.deployment_method]
WAITING = {}  # the simulations that this run may start, for `onstart` to check their solvers
announce(results=str(Path(RESULTS).resolve()), figures=str(Path(FIGURES).resolve()))


def python(wildcards, resources):
    """Snakemake ignores a parameter that takes `resources`, so a moved Python reruns nothing."""
    return python_command(IN_CONDA)


# A cheap step reruns when its code changes. As inputs, the files catch an edit after .snakemake/
# was deleted; as a parameter, their digest catches one when the dates are wrong.


def code_of(*files):
    return files_behind(PACKAGE / file for file in files)


def sources(*files):
    """These files of the package, and all that they import."""
    here = Path.cwd()  # relative if possible, so that moving a checkout reruns nothing
    return [
        local(str(file.relative_to(here) if file.is_relative_to(here) else file))
        for file in code_of(*files)
    ]


def digest(*files):
    """Of the content of `sources`."""
    return content_digest(code_of(*files))


def options(**values):
    """A step's slice of the config, as one word for its --options."""
    return json.dumps(values, separators=(",", ":"), ensure_ascii=False)


def one_of(names):
    """A wildcard's constraint."""
    return "|".join(names) or "(?!)"


def prefix():
    """What a Snakemake `module` puts before every path."""
    return str(rules.resolved_config.output[0]).removesuffix(f"{RESULTS}/config.json")


# The villages.

SUPPLY = Supply(CONFIG, prefix)


@refusing()
def has_villages():
    """Waits for the download, if one is due."""
    return SUPPLY.is_present(lambda: checkpoints.download_villages.get().output[0])


@refusing()
def wait_for_villages(wildcards):
    """No file: checksums fix the data's content, so its dates must not count."""
    village_place(wildcards)
    return []


def village_place(wildcards):
    """The folder or zip that holds them."""
    has_villages()
    return SUPPLY.place()


# The simulations.


@cache
@refusing()
def series_of(experiment):
    """For each policy of an experiment, all its points."""
    return [Series(policy, points) for policy, points in points_of(CONFIG, experiment).items()]


for name in CONFIG.selected:  # so that a bad experiment is refused before any job
    series_of(name)


@refusing()
def series(wildcards):
    """The series that a run's path names."""
    for each in series_of(wildcards.experiment):
        if each.folder == f"{wildcards.policy}/{wildcards.digest}":
            return each
    raise InputError(f"runs/{wildcards.experiment}: its config or code has changed; run again")


def seed_count(wildcards):
    return int(wildcards.last) - int(wildcards.first) + 1


def networks_of_series(wildcards):
    """Their names hold a digest, so their dates need not count."""
    return [ancient(f"{RESULTS}/networks/{file}") for file in series(wildcards).matrix_files]


def urgency(wildcards):
    """Figure 1, then the paper's other figures, then the rest; in each, the longest first."""
    rank = (wildcards.experiment in paper.RUNS) + (wildcards.experiment == "main")
    seconds = series(wildcards).needs.seconds * seed_count(wildcards)
    return 50 * rank + min(seconds, 49)


def describe_seeds(wildcards):
    name = CONFIG.experiment(wildcards.experiment).short_title or wildcards.experiment
    policy = short_label(series(wildcards).policy)
    return f"{policy}, {name}, seeds {wildcards.first} to {wildcards.last}"


def folders_of_experiment(wildcards):
    name = wildcards.experiment
    return [f"{prefix()}{RESULTS}/runs/{name}/{each.folder}" for each in series_of(name)]


def code_of_experiment(wildcards):
    """Snakemake makes a missing run only if something else is out of date, so an edit must show."""
    played = [file for each in series_of(wildcards.experiment) for file in each.code]
    return sources("replication/steps/collect.py", *played)


def seed_files(name):
    """The files that hold an experiment's runs: one for each policy and range of seeds."""
    runs, files = CONFIG.experiment(name).runs, []
    for each in series_of(name):
        folder = f"{RESULTS}/runs/{name}/{each.folder}"
        for seeds in each.seed_ranges(runs, CONFIG.runs_per_job, Path(prefix() + folder)):
            files.append(f"{folder}/seeds_{seeds[0]}-{seeds[-1]}.parquet")
            if not (file := Path(prefix() + files[-1])).exists():
                WAITING[f"{name}/{each.policy}"] = each.needs
                announce(block=str(file.resolve()), seconds=each.needs.seconds * len(seeds))
    return files


def owner_of(wildcards):
    """The experiment whose own network is stored under this name."""
    for name, each in (CONFIG.selected | CONFIG.league_cases).items():
        if each.file and series_of(name)[0].matrix_files == [f"{wildcards.own}.npz"]:
            return each


def code_of_job(step, job):
    """For a step that simulates by itself: its source, and that of the policy that it plays."""
    WAITING[f"{Path(step).stem}/{job.arguments}"] = job.needs
    return sources(step, *job.needs.code)


# Cached, because Snakemake asks for a waiting job's resources each time that it schedules.
rates_of = cache(partial(rates_job, CONFIG))
comparison_of = cache(partial(solver_job, CONFIG))
search_of = cache(partial(tuning_job, CONFIG))


@refusing()
def search(wildcards):
    size = wildcards.at.removeprefix("_size_")
    return search_of(wildcards.policy, int(size) if size else None)


# What a run can build.


def can_build(experiment):
    return experiment.network != "villages" or has_villages()


def included(*patterns):
    """The experiments and studies with such names that this run can build."""
    return [
        name
        for name, experiment in CONFIG.selected.items()
        if any(fnmatchcase(name, pattern) for pattern in patterns) and can_build(experiment)
    ]


def runs_of(*patterns):
    return [f"{RESULTS}/experiments/{name}.parquet" for name in included(*patterns)]


def experiment_runs(name):
    """An input function for one experiment's runs. It refuses what the config leaves out."""

    @refusing()
    def runs(wildcards):
        CONFIG.experiment(name)
        return f"{RESULTS}/experiments/{name}.parquet"

    return runs


def league_runs(wildcards):
    SUPPLY.left_out = list(dict.fromkeys([*SUPPLY.left_out, "the league's villages"]))
    cases = [name for name, case in CONFIG.league_cases.items() if can_build(case)]
    return [f"{RESULTS}/experiments/{name}.parquet" for name in cases]


def pictures(*stems):
    return [f"{FIGURES}/{stem}.{suffix}" for stem in stems for suffix in ("pdf", "png")]


def figure_stems(name):
    """An experiment's figure under each of its settings."""
    each = (CONFIG.experiments | CONFIG.studies).get(name)
    return [f"{setting}/{each.figure or name}" for setting in each.settings] if each else []


def figure_files(name):
    """The outputs of one of the paper's figures."""
    stems, caption = figure_stems(name), "../report/figure.rst"
    pngs = [report(f"{FIGURES}/{s}.png", caption, "Figures", s.split("/")[0]) for s in stems]
    return dict(png=pngs, pdf=[f"{FIGURES}/{stem}.pdf" for stem in stems])


def figure_options(name):
    each = CONFIG.selected.get(name)
    return each and options(title=each.title or name, plot=each.plot, per_person=each.per_person)


@refusing()
def table1_options(wildcards):
    main = CONFIG.experiment("main")
    return options(
        point=main.point.model_dump(include={"size", "sparsity", "signal", "horizon", "seed"}),
        runs=main.runs,
        weak_factor=CONFIG.settings["stated"].weak_factor,
        reduced=is_reduced(CONFIG, "main"),
    )


def report_options(wildcards):
    reduced = CONFIG.preset != "full" or any(is_reduced(CONFIG, name) for name in included("*"))
    left_out = [] if has_villages() else SUPPLY.left_out
    return options(commit=commit(), reduced=reduced, left_out=left_out)


def studies(catalogue):
    """The entries for which this run has something to show. `beyond` needs runs of its own."""
    return [
        name
        for name, kinds in catalogue.items()
        if included(*kinds[: 1 if "beyond_*" in kinds else None])
    ]


def table_files(names):
    latex = [f"{FIGURES}/{name}.tex" for name in names if name.startswith("table")]
    return [f"{RESULTS}/{name}.csv" for name in names] + latex


def papers_outputs(wildcards):
    """Tables 1 and 2 and Figures 1 to 5, as far as this run can build them."""
    drawn = included(*set(paper.RUNS) & set(CONFIG.figures.values()))
    names = ["table1"] * bool(CONFIG.figure_1) + ["table2"] * has_villages()
    return table_files(names) + pictures(*(stem for name in drawn for stem in figure_stems(name)))


def tables_and_figures(wildcards):
    """All that the report shows."""
    names = ["summary", "claims", "claim_conditions", "claim_shares"]
    names += ["studies/summary"] * bool(included(*CONFIG.studies))
    names += [f"studies/{name}" for name in studies(STUDY_TABLES)]
    names += ["studies/rates", "studies/rate_tests"] * CONFIG.wants("rates")
    names += ["studies/solver_check"] * CONFIG.wants("solver_check")
    stems = [stem for name in included(*CONFIG.figures.values()) for stem in figure_stems(name)]
    stems += studies(STUDY_FIGURES) + ["rates"] * CONFIG.wants("rates")
    return list(dict.fromkeys(papers_outputs(wildcards) + table_files(names) + pictures(*stems)))


def every_output(wildcards):
    """With the runs, so that a changed config is noticed even without Snakemake's records."""
    runs = [file for name in included("*") for file in seed_files(name)]
    ready = [f"{RESULTS}/figures.txt"] * bool(included(*paper.RUNS))
    return [*runs, *tables_and_figures(wildcards), *ready, f"{RESULTS}/report.html"]
