# Every policy on the same cases. Each case is an experiment, played by `simulate`.


rule league_table:
    """Each policy's regret on each case, as a share of random play's."""
    input:
        runs=league_runs,
        code=sources("replication/tables/league.py"),
    output:
        f"{RESULTS}/league.csv",
    log:
        f"{RESULTS}/logs/league.log",
    benchmark:
        f"{RESULTS}/benchmarks/league.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        code=digest("replication/tables/league.py"),
        version=CONFIG.league.version,
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.league --runs {input.runs:q}"
        " --version {params.version} --output {output:q} 2> {log:q}"


rule league:
    """The league as a table and a figure. It is not part of the default run."""
    input:
        table=f"{RESULTS}/league.csv",
        code=sources("replication/figures/league.py"),
    output:
        png=f"{FIGURES}/league.png",
        pdf=f"{FIGURES}/league.pdf",
    log:
        f"{RESULTS}/logs/figures/league.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/league.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        code=digest("replication/figures/league.py"),
    message:
        "Drawing the league"
    shell:
        "{params.python} -m netbandit.replication.figures.league --table {input.table:q}"
        " --png {output.png:q} --pdf {output.pdf:q} 2> {log:q}"
