EVIDENCE = [*paper.RUNS, "scaling", "hard_*", "retuned_signal"]


rule claims:
    """Judge each of the paper's claims under each setting, by the rules of docs/claims.md."""
    input:
        runs=lambda _: runs_of(*EVIDENCE),
        table2=lambda _: [f"{RESULTS}/table2.csv"] * has_villages(),
        listed=lambda _: options("inputs/claims", runs=included(*EVIDENCE), table2=has_villages()),
        options=options(
            "claims",
            settings=CONFIG.judged_settings,
            tuned=[name for name in CONFIG.judged_settings if CONFIG.settings[name].tuned],
            reduced=CONFIG.preset != "full",
        ),
        code=sources("replication/claims/verdicts.py"),
    output:
        verdicts=report(f"{RESULTS}/claims.csv", "../report/claims.rst", "Tables"),
        conditions=f"{RESULTS}/claim_conditions.csv",
        shares=f"{RESULTS}/claim_shares.csv",
    log:
        f"{RESULTS}/logs/claims.log",
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Judging the claims"
    shell:
        "{params.python} -m netbandit.replication.claims.verdicts --runs {input.runs:q}"
        " --table2 {input.table2:q} --options {input.options:q} --verdicts {output.verdicts:q}"
        " --conditions {output.conditions:q} --shares {output.shares:q} 2> {log:q}"
