# Targets outside the default run.

COMPARISONS = [f"solver_{name}" for name in [*CONFIG.solver_study.horizons, "states"]]


# Search one policy's grid at one point, of an experiment or of the league.
use rule measure_rates as try_constants with:
    wildcard_constraints:
        job=one_of(job for job in JOBS.studies if job.startswith(("tuning/", "league/"))),
    params:
        step="tuning",


rule tune:
    """Choose each policy's best constants, and write them as a config."""
    input:
        searches=lambda _: search_tables(searches.for_experiments(CONFIG)),
        stamp=stamp_of("tune", lambda _: search_stamp(searches.for_experiments(CONFIG))),
    output:
        f"{RESULTS}/studies/tuned.yaml",
    log:
        f"{RESULTS}/logs/studies/tuned.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/tuned.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
    message:
        "Choosing the constants"
    shell:
        "{params.python} -m netbandit.replication.tables.tuned"
        " --searches {input.searches:q}"
        " --output {output:q} 2> {log:q}"


# The same in each case of the league.
use rule tune as tune_league with:
    input:
        searches=lambda _: league_cases() and search_tables(searches.for_league(CONFIG)),
        stamp=stamp_of("tune_league", lambda _: search_stamp(searches.for_league(CONFIG))),
    output:
        f"{RESULTS}/studies/league_constants.yaml",
    log:
        f"{RESULTS}/logs/studies/league_constants.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/league_constants.tsv"


localrules:
    tune_league,


# Compare the baseline's flip search with an exact solver.
use rule measure_rates as compare_solvers with:
    wildcard_constraints:
        job=one_of(COMPARISONS),
    params:
        step="solver_study",


rule solver_study:
    """Every comparison of the baseline's solvers."""
    input:
        expand(f"{RESULTS}/studies/{{job}}.csv", job=COMPARISONS),


rule outdated:
    """List the runs, figures and tables that this config and code no longer use or make."""
    log:
        f"{RESULTS}/logs/outdated.log",
    localrule: True
    message:
        "Looking for outdated files"
    run:
        folders = Path(prefix() + RESULTS), Path(prefix() + FIGURES)
        catalogues = runs_needed(STUDY_TABLES), runs_needed(STUDY_FIGURES)
        answer(refusing()(list_outdated)(OVERRIDES, *folders, *catalogues))
