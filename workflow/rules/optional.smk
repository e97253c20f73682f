# Targets outside the default run.

COMPARISONS = [*CONFIG.solver_study.horizons, "states"]


rule try_constants:
    """Run every candidate in one algorithm's grid."""
    input:
        unpack(
            lambda wildcards: SESSION.job_inputs(
                f"tuning_{wildcards.policy}", *tuning_job(CONFIG, wildcards.policy)
            )
        ),
        code=sources("replication/steps/tuning.py"),
    output:
        f"{RESULTS}/studies/tuning_{{policy}}.csv",
    log:
        f"{RESULTS}/logs/studies/tuning_{{policy}}.log",
    wildcard_constraints:
        policy=one_of(CONFIG.tuning.grids),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: tuning_job(CONFIG, wildcards.policy)[1].minutes,
        gurobi=lambda wildcards: int(tuning_job(CONFIG, wildcards.policy)[1].uses_gurobi),
    params:
        python=python,
    message:
        "Trying the constants of {wildcards.policy}"
    shell:
        "{params.python} -m netbandit.replication.steps.tuning --options {input.options:q}"
        " --output {output:q} 2> {log:q}"


rule tune:
    """Choose each algorithm's best constants, for the setting `tuned`."""
    input:
        searches=expand(f"{RESULTS}/studies/tuning_{{policy}}.csv", policy=CONFIG.tuning.grids),
        listed=options("inputs/tuned", policies=list(CONFIG.tuning.grids)),
        code=sources("replication/tables/tuned.py"),
    output:
        f"{RESULTS}/studies/tuned.yaml",
    log:
        f"{RESULTS}/logs/studies/tuned.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Choosing the constants"
    shell:
        "{params.python} -m netbandit.replication.tables.tuned --searches {input.searches:q}"
        " --output {output:q} 2> {log:q}"


rule compare_solvers:
    """Compare the baseline's flip search with an exact solver."""
    input:
        unpack(
            lambda wildcards: SESSION.job_inputs(
                f"solver_{wildcards.name}", *solver_job(CONFIG, wildcards.name)
            )
        ),
        code=sources("replication/steps/solver_study.py"),
    output:
        f"{RESULTS}/studies/solver_{{name}}.csv",
    log:
        f"{RESULTS}/logs/studies/solver_{{name}}.log",
    wildcard_constraints:
        name=one_of(COMPARISONS),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: solver_job(CONFIG, wildcards.name)[1].minutes,
        gurobi=lambda wildcards: int(solver_job(CONFIG, wildcards.name)[1].uses_gurobi),
    params:
        python=python,
    message:
        "Comparing the baseline's solvers: {wildcards.name}"
    shell:
        "{params.python} -m netbandit.replication.steps.solver_study --options {input.options:q}"
        " --output {output:q} 2> {log:q}"


rule solver_study:
    """Every comparison of the baseline's solvers. It needs gurobipy and cvxpy."""
    input:
        expand(f"{RESULTS}/studies/solver_{{name}}.csv", name=COMPARISONS),
