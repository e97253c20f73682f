# The config, and the functions that the rules use to name their files.

import atexit
import json
import time
from functools import cache

from netbandit.basics.imports import content_digest
from netbandit.basics.loading import files_of
from netbandit.errors import InputError
from netbandit.replication import launching, paper, plan, scheduling, studies, study_plan
from netbandit.replication.about import about
from netbandit.replication.appearance import STYLE_VARIABLE
from netbandit.replication.case_files import cases_digest, write_cases
from netbandit.replication.config_loading import load_config
from netbandit.replication.departures import changed, is_reduced, league_is_reduced, overruled
from netbandit.replication.labels import short_label
from netbandit.replication.launching import refusing
from netbandit.replication.progress import announce
from netbandit.replication.report.provenance import commit
from netbandit.replication.start_up import calm_collector
from netbandit.replication.storage import FORMAT_VERSION
from netbandit.replication.villages.supply import Supply

calm_collector()
launching.check_config_files(workflow.configfiles)
# load_config reads config/config.yaml itself, so `config` holds only the user's overrides.
with refusing():
    CONFIG = load_config(config)
launching.warn(overruled(CONFIG))
scheduling.limit_licences(workflow)
RESULTS, FIGURES = CONFIG.folder("results"), CONFIG.folder("paper_figs")
ENVIRONMENT = str(HERE / "envs" / "environment.yaml")
IN_CONDA = "CONDA" in [method.name for method in workflow.deployment_settings.deployment_method]
# Every cheap step has this input, so that it is redone after .snakemake/ was deleted.
RECORDS = local(launching.records_stamp())
announce(results=str(Path(RESULTS).resolve()), figures=str(Path(FIGURES).resolve()))


def python(wildcards, resources):
    """Snakemake ignores a parameter that takes `resources`, so a moved Python reruns nothing."""
    return launching.python_command(IN_CONDA)


@cache
def step(name):
    """A module of netbandit.replication, with the digest of its code, so that an edit reruns it."""
    address = f"netbandit.replication.{name}"
    code = content_digest(files_of(f"{address}:main"))
    return f"{address} --code {code}"


def options(**values):
    """A step's slice of the config, as one word for its --options."""
    return json.dumps(values, separators=(",", ":"), ensure_ascii=False)


def style(**chosen):
    """For the environment of a step that draws. The sheet's digest makes an edit to it count."""
    sheet = chosen.get("sheet") and content_digest([Path(chosen["sheet"]).expanduser()])
    return (
        f"{STYLE_VARIABLE}={options(style=chosen, policies=CONFIG.outside_policies, sheet=sheet)}"
    )


STYLE = style(**CONFIG.style.model_dump(exclude_defaults=True))


def one_of(names):
    """A wildcard's constraint."""
    return "|".join(names) or "(?!)"


def prefix():
    """What a Snakemake `module` puts before every path."""
    return str(rules.resolved_config.output[0]).removesuffix(f"{RESULTS}/config.json")


# The villages.

SUPPLY = Supply(CONFIG, prefix)
atexit.register(SUPPLY.print_notice)  # `onsuccess` is skipped when there is nothing to do


@refusing()
def has_villages():
    """Waits for the download, if one is due."""
    return SUPPLY.is_present(lambda: checkpoints.download_villages.get().output[0])


@refusing()
def village_place(wildcards):
    """The folder or zip that holds them. Checksums fix its content, so it is no input."""
    has_villages()
    return SUPPLY.place()


def after_download(wildcards):
    village_place(wildcards)
    return []


# The simulations.


@cache
@refusing()
def cases_of(experiment):
    """Each policy's cases, by the folder of their runs."""
    return {plan.folder(each): each for each in plan.cases(CONFIG, experiment).values()}


# Planned now, so that a refusal or a warning comes before any job, and in a dry run.
launching.warn(
    launching.gurobi_estimate(
        {
            name: each.runs * plan.gurobi_seconds(cases_of(name).values())
            for name, each in CONFIG.selected.items()
        }
    )
)


@refusing()
def cases(wildcards):
    """Those that a run's path names."""
    if found := cases_of(wildcards.experiment).get(f"{wildcards.policy}/{wildcards.digest}"):
        return found
    raise InputError(f"runs/{wildcards.experiment}: its config or code has changed; run again")


@cache
def seed_cost(experiment, folder):
    return plan.total_cost(cases_of(experiment)[folder])


def work(wildcards):
    """Of a simulation job: the cost of one seed, and the number of seeds."""
    cases(wildcards)
    cost = seed_cost(wildcards.experiment, f"{wildcards.policy}/{wildcards.digest}")
    return cost, int(wildcards.last) - int(wildcards.first) + 1


def matrices(cases):
    return [f"{RESULTS}/networks/{file}" for file in plan.matrix_files(cases)]


def simulation_inputs(wildcards):
    """All that an experiment's simulation jobs read."""
    name = wildcards.experiment
    played = cases_of(name)
    files = [f"{RESULTS}/runs/{name}/{folder}/cases.json" for folder in played]
    return files + matrices([case for own in played.values() for case in own])


def urgency(wildcards):
    """Figure 1, then the paper's other figures, then the rest; in each, the longest first."""
    rank = (wildcards.experiment in paper.RUNS) + (wildcards.experiment == "main")
    cost, seeds = work(wildcards)
    return 50 * rank + min(cost.seconds * seeds, 49)


def describe_seeds(wildcards, resources):
    """With `resources`, so that a new title or label reruns nothing."""
    name = CONFIG.experiment(wildcards.experiment).short_title or wildcards.experiment
    policy = short_label(cases(wildcards)[0].policy)
    return f"{policy}, {name}, seeds {wildcards.first} to {wildcards.last}"


def seed_files(wildcards):
    """The files that hold an experiment's runs: one for each policy and range of seeds."""
    name, files = wildcards.experiment, []
    for folder in cases_of(name):
        place, seconds = f"{RESULTS}/runs/{name}/{folder}", seed_cost(name, folder).seconds
        ranges = plan.seed_ranges(
            CONFIG.experiment(name).runs, seconds, CONFIG.runs_per_job, Path(prefix() + place)
        )
        files += [f"{place}/seeds_{seeds[0]}-{seeds[-1]}.parquet" for seeds in ranges]
    return files


def own_network_options(wildcards):
    for name, each in (CONFIG.selected | CONFIG.league_cases).items():
        if each.file and any(
            own[0].matrix_file == f"{wildcards.own}.npz" for own in cases_of(name).values()
        ):
            return options(file=each.file, reading=each.reading)


# The rates, the tuning and the solver study.

STUDY_JOBS = study_plan.jobs(CONFIG)


@cache
@refusing()
def study_job(name):
    return STUDY_JOBS[name]()


def study_cases(wildcards):
    name = wildcards.job
    return f"{RESULTS}/studies/cases/{name}/{cases_digest(study_job(name).cases)}/cases.json"


def study_work(wildcards):
    return study_job(wildcards.job).work


def searches(wildcards):
    with_villages = bool(CONFIG.tuning_villages) and has_villages()
    return [
        f"{RESULTS}/studies/{job}.csv"
        for policy in CONFIG.tuning.policies or CONFIG.tuning.grids
        for job in study_plan.tuning_jobs(CONFIG, policy, with_villages)
    ]


def league_searches(wildcards):
    cases = included(CONFIG.league_cases)
    jobs = [job for name in cases for job in study_plan.league_searches(CONFIG, name)]
    return [f"{RESULTS}/studies/{job}.csv" for job in jobs]


def league_options(wildcards):
    lacking = len(included(CONFIG.league_cases)) < len(CONFIG.league_cases)
    reduced = lacking or league_is_reduced(CONFIG)
    return options(version=CONFIG.league.version, reduced=reduced, against=CONFIG.league.against)


def starting(jobs, logs):
    """Tells the progress bar what lies ahead, and refuses a solver that is not at hand."""
    waiting = {}
    for job in jobs:
        if "last" in job.wildcards.keys():
            waiting[job.wildcards.experiment, job.wildcards.digest] = cases(job.wildcards)
            cost, seeds = work(job.wildcards)
        elif "job" in job.wildcards.keys() and "digest" not in job.wildcards.keys():
            waiting[job.wildcards.job, ""] = study_job(job.wildcards.job).cases
            cost, seeds = study_work(job.wildcards)
        else:
            continue
        announce(output=str(job.output[0]), seconds=cost.seconds * seeds)
    for log in logs:
        announce(log=str(log))
    launching.before_first_job(waiting, Path(RESULTS))


# What a run can build.


def included(names):
    """Of these experiments and studies, those that this run can build."""
    return [
        name
        for name, each in (CONFIG.selected | CONFIG.league_cases).items()
        if name in names and (each.network != "villages" or has_villages())
    ]


def runs_of(names):
    return [f"{RESULTS}/experiments/{name}.parquet" for name in included(names)]


def experiment_runs(name):
    """An input function for one experiment's runs. It refuses what the config leaves out."""

    @refusing()
    def runs(wildcards):
        CONFIG.experiment(name)
        return f"{RESULTS}/experiments/{name}.parquet"

    return runs


def pictures(stems):
    return [f"{FIGURES}/{stem}.{suffix}" for stem in stems for suffix in ("pdf", "png")]


def regret_tables(*names):
    return [f"{FIGURES}/{stem}.tex" for stem in figure_stems(*names)]


def figure_stems(*names):
    """Each experiment's figure under each of its settings."""
    known = CONFIG.experiments | CONFIG.studies
    drawn = {name: known[name] for name in names if name in known}
    return [f"{s}/{each.figure or name}" for name, each in drawn.items() for s in each.settings]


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
    point = main.point.model_dump(include={"size", "sparsity", "signal", "horizon", "seed"})
    differences = about(CONFIG, "main", cases_of("main").values())["changed"].get("stated", [])
    return options(
        point=point,
        runs=main.runs,
        weak_factor=CONFIG.settings["stated"].weak_factor,
        reduced=is_reduced(CONFIG, "main"),
        changed=any(each.split()[0] in [*point, "weak_factor"] for each in differences),
    )


def rates_changed():
    played = [study_job(f"rates_{policy}").cases[0] for policy in CONFIG.rates.horizons]
    return changed(CONFIG, None, played).get(CONFIG.rates.setting, [])


def report_options(wildcards):
    played = included(CONFIG.selected)
    reduced = CONFIG.preset != "full" or any(is_reduced(CONFIG, name) for name in played)
    left_out = [] if has_villages() else SUPPLY.left_out
    return options(commit=commit(), reduced=reduced, left_out=left_out)


def with_runs(catalogue):
    """The entries for which this run has something to show. `beyond` needs runs of its own."""
    own = catalogue | {"beyond": studies.BEYOND}
    return [name for name in catalogue if included(own[name])]


def papers_outputs(wildcards):
    """Tables 1 and 2 and Figures 1 to 5, as far as this run can build them."""
    built = {"table1": CONFIG.figure_1, "table2": has_villages()}
    tables = [name for name in built if built[name]]
    drawn = included(set(paper.RUNS) & set(CONFIG.figures.values()))
    files = [*(f"{RESULTS}/{name}.csv" for name in tables), *pictures(figure_stems(*drawn))]
    return files + [f"{FIGURES}/{name}.tex" for name in tables] + regret_tables(*drawn)


def tables_and_figures(wildcards):
    """All that the report shows."""
    tables = ["summary", "claims", "claim_conditions", "claim_shares", "comparisons"]
    tables += [f"studies/{name}" for name in with_runs(STUDY_TABLES)]
    stems = figure_stems(*included(CONFIG.figures.values())) + with_runs(STUDY_FIGURES)
    if included(CONFIG.studies):
        tables.append("studies/summary")
    if CONFIG.wants("rates"):
        tables += ["studies/rates", "studies/rate_tests"]
        stems.append("rates")
    if CONFIG.wants("solver_check"):
        tables.append("studies/solver_check")
    files = papers_outputs(wildcards) + [f"{RESULTS}/{name}.csv" for name in tables]
    return list(dict.fromkeys(files + pictures(stems)))


def every_output(wildcards):
    ready = [f"{RESULTS}/figures.txt"] if included(paper.RUNS) else []
    latex = regret_tables(*included(CONFIG.figures.values()))
    return [*tables_and_figures(wildcards), *latex, *ready, f"{RESULTS}/report.html"]
