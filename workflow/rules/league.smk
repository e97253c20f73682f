# Every policy on the same cases. Each case is an experiment, played by `simulate`.


rule league_table:
    """Write each policy's regret on each case, as a share of random play's."""
    input:
        runs=lambda _: runs_of(league_cases()),
        stamp=stamp_of("league_table", lambda _: stamp_for(CONFIG.league_cases)),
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
        python=cheap_python,
        options=lambda _: step_options.league(CONFIG, league_cases()),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.league"
        " --runs {input.runs:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"


rule league:
    """Make the league's table and figure. It is not part of the default run."""
    input:
        table=f"{RESULTS}/league.csv",
        stamp=stamp_of("league", lambda _: stamp_for(CONFIG.league_cases)),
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
        python=cheap_python,
        style=style_option,
    message:
        "Drawing the league"
    shell:
        "{params.python} -m netbandit.replication.figures.league"
        " --table {input.table:q}"
        " --png {output.png:q} --pdf {output.pdf:q} --style {params.style:q} 2> {log:q}"
