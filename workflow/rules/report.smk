rule report:
    """One offline page with the findings, verdicts, figures, tables and provenance."""
    input:
        runs=lambda _: runs_of("*"),
        tables=lambda _: [file for file in tables() if file.endswith(".csv")],
        pictures=lambda _: [file for file in figures() if file.endswith(".png")],
        config=f"{RESULTS}/config.json",
        options=lambda _: options(
            "report",
            commit=commit(),
            reduced=CONFIG.preset != "full"
            or any(is_reduced(CONFIG, name) for name in included("*")),
            left_out=[] if has_villages() else SESSION.left_out,
        ),
        code=sources("replication/report/page.py"),
    output:
        f"{RESULTS}/report.html",
    log:
        f"{RESULTS}/logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Writing the report"
    shell:
        "{params.python} -m netbandit.replication.report.page --runs {input.runs:q}"
        " --tables {input.tables:q} --pictures {input.pictures:q} --config {input.config:q}"
        " --options {input.options:q} --output {output:q} 2> {log:q}"
