# The checks of the paper's theorems and claims, and of our own solvers.

RATE_POINTS = expand(f"{RESULTS}/studies/rates_{{policy}}.csv", policy=CONFIG.rates.horizons)
EVIDENCE = [*paper.RUNS, "scaling", "crossing", "faint_signal", "hard_*", "retuned_signal"]


rule measure_rates:
    """One policy's worst regret over the size of the effects, as T, d and s vary."""
    input:
        code=lambda w: code_of_job("replication/steps/rates.py", rates_of(w.policy)),
    output:
        f"{RESULTS}/studies/rates_{{policy}}.csv",
    log:
        f"{RESULTS}/logs/studies/rates_{{policy}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/rates_{{policy}}.tsv"
    wildcard_constraints:
        policy=one_of(CONFIG.rates.horizons),
    priority: 40
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda w: rates_of(w.policy).minutes,
        gurobi=lambda w: rates_of(w.policy).needs.gurobi,
    params:
        python=python,
        code=lambda w: digest("replication/steps/rates.py", *rates_of(w.policy).needs.code),
        options=lambda w: options(**rates_of(w.policy).arguments),
    message:
        "Measuring the rates of {wildcards.policy}"
    shell:
        "{params.python} -m netbandit.replication.steps.rates --options {params.options:q}"
        " --output {output:q} 2> {log:q}"


rule rate_tables:
    """The exponents, and their test against Table 1's upper bounds."""
    input:
        points=RATE_POINTS,
        code=sources("replication/tables/rates.py"),
    output:
        exponents=f"{RESULTS}/studies/rates.csv",
        tests=f"{RESULTS}/studies/rate_tests.csv",
    log:
        f"{RESULTS}/logs/studies/rates.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/rates.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        code=digest("replication/tables/rates.py"),
    message:
        "Testing the rates"
    shell:
        "{params.python} -m netbandit.replication.tables.rates --points {input.points:q}"
        " --exponents {output.exponents:q} --tests {output.tests:q} 2> {log:q}"


rule rates:
    """The study of Table 1's rates, with its figure."""
    input:
        points=RATE_POINTS,
        exponents=f"{RESULTS}/studies/rates.csv",
        code=sources("replication/figures/rates.py"),
    output:
        png=report(f"{FIGURES}/rates.png", "../report/rates.rst", "Figures", "studies"),
        pdf=f"{FIGURES}/rates.pdf",
    log:
        f"{RESULTS}/logs/figures/rates.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/rates.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        code=digest("replication/figures/rates.py"),
        options=options(reduced=CONFIG.preset != "full"),
    message:
        "Drawing the rates"
    shell:
        "{params.python} -m netbandit.replication.figures.rates --points {input.points:q}"
        " --exponents {input.exponents:q} --options {params.options:q} --png {output.png:q}"
        " --pdf {output.pdf:q} 2> {log:q}"


rule solver_check:
    """The flip search against Gurobi, and our Lasso against cvxpy. It needs no licence to end."""
    input:
        code=sources("replication/steps/solver_check.py"),
    output:
        f"{RESULTS}/studies/solver_check.csv",
    log:
        f"{RESULTS}/logs/studies/solver_check.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/solver_check.tsv"
    priority: 10
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        gurobi=1,
    params:
        python=python,
        code=digest("replication/steps/solver_check.py"),
        options=options(seed=CONFIG.point.seed, **CONFIG.solver_check.model_dump()),
    message:
        "Checking our solvers against Gurobi and cvxpy"
    shell:
        "{params.python} -m netbandit.replication.steps.solver_check --options {params.options:q}"
        " --output {output:q} 2> {log:q}"


rule claims:
    """Judge each of the paper's claims under each setting, by the rules of docs/claims.md."""
    input:
        runs=lambda _: runs_of(*EVIDENCE),
        table2=lambda _: [f"{RESULTS}/table2.csv"] * has_villages(),
        rates=[f"{RESULTS}/studies/rate_tests.csv"] * CONFIG.wants("rates"),
        code=sources("replication/claims/verdicts.py"),
    output:
        verdicts=report(f"{RESULTS}/claims.csv", "../report/claims.rst", "Tables"),
        conditions=f"{RESULTS}/claim_conditions.csv",
        shares=f"{RESULTS}/claim_shares.csv",
    log:
        f"{RESULTS}/logs/claims.log",
    benchmark:
        f"{RESULTS}/benchmarks/claims.tsv"
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        code=digest("replication/claims/verdicts.py"),
        options=options(
            settings=CONFIG.judged_traits,
            theory=CONFIG.rates.setting,
            reduced=CONFIG.preset != "full",
        ),
    message:
        "Judging the claims"
    shell:
        "{params.python} -m netbandit.replication.claims.verdicts --runs {input.runs:q}"
        " --table2 {input.table2:q} --rates {input.rates:q} --options {params.options:q}"
        " --verdicts {output.verdicts:q} --conditions {output.conditions:q}"
        " --shares {output.shares:q} 2> {log:q}"
