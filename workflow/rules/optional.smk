# Targets outside the default run.

COMPARISONS = [*CONFIG.solver_study.horizons, "states"]


rule try_constants:
    """Search one algorithm's grid, at Figure 1's point or at a size of the study `scaling`."""
    input:
        code=lambda w: code_of_job("replication/steps/tuning.py", search(w)),
    output:
        f"{RESULTS}/studies/tuning_{{policy}}{{at}}.csv",
    log:
        f"{RESULTS}/logs/studies/tuning_{{policy}}{{at}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/tuning_{{policy}}{{at}}.tsv"
    wildcard_constraints:
        policy=one_of(CONFIG.tuning.grids),
        at=r"(_size_\d+)?",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda w: search(w).minutes,
        gurobi=lambda w: search(w).needs.gurobi,
    params:
        python=python,
        code=lambda w: digest("replication/steps/tuning.py", *search(w).needs.code),
        options=lambda w: options(**search(w).arguments),
    message:
        "Trying the constants of {wildcards.policy}{wildcards.at}"
    shell:
        "{params.python} -m netbandit.replication.steps.tuning --options {params.options:q}"
        " --output {output:q} 2> {log:q}"


rule tune:
    """Choose each algorithm's best constants, for the setting `tuned`."""
    input:
        searches=expand(f"{RESULTS}/studies/tuning_{{policy}}.csv", policy=CONFIG.tuning.grids),
        by_size=expand(
            f"{RESULTS}/studies/tuning_{{policy}}_size_{{size}}.csv",
            policy=CONFIG.tuning.grids,
            size=CONFIG.tuning_sizes,
        ),
        code=sources("replication/tables/tuned.py"),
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
        python=python,
        code=digest("replication/tables/tuned.py"),
    message:
        "Choosing the constants"
    shell:
        "{params.python} -m netbandit.replication.tables.tuned --searches {input.searches:q}"
        " --by-size {input.by_size:q} --output {output:q} 2> {log:q}"


rule compare_solvers:
    """Compare the baseline's flip search with an exact solver."""
    input:
        code=lambda w: code_of_job("replication/steps/solver_study.py", comparison_of(w.name)),
    output:
        f"{RESULTS}/studies/solver_{{name}}.csv",
    log:
        f"{RESULTS}/logs/studies/solver_{{name}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/solver_{{name}}.tsv"
    wildcard_constraints:
        name=one_of(COMPARISONS),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda w: comparison_of(w.name).minutes,
        gurobi=lambda w: comparison_of(w.name).needs.gurobi,
    params:
        python=python,
        code=lambda w: digest(
            "replication/steps/solver_study.py", *comparison_of(w.name).needs.code
        ),
        options=lambda w: options(**comparison_of(w.name).arguments),
    message:
        "Comparing the baseline's solvers: {wildcards.name}"
    shell:
        "{params.python} -m netbandit.replication.steps.solver_study --options {params.options:q}"
        " --output {output:q} 2> {log:q}"


rule solver_study:
    """Every comparison of the baseline's solvers."""
    input:
        expand(f"{RESULTS}/studies/solver_{{name}}.csv", name=COMPARISONS),
