rule resolved_config:
    """The config with all its layers merged, as a record of what was run."""
    input:
        RECORDS,
    output:
        f"{RESULTS}/config.json",
    log:
        f"{RESULTS}/logs/config.log",
    localrule: True
    params:
        text=options(format_version=FORMAT_VERSION, config=CONFIG.model_dump(mode="json")),
    message:
        "Noting the config"
    run:
        Path(output[0]).write_text(params.text, encoding="utf-8")


rule report:
    """The replication as an article, in one offline page."""
    input:
        runs=lambda _: runs_of(CONFIG.selected),
        tables=lambda w: [file for file in tables_and_figures(w) if file.endswith(".csv")],
        pictures=lambda w: [file for file in tables_and_figures(w) if file.endswith(".png")],
        config=f"{RESULTS}/config.json",
        records=RECORDS,
    output:
        f"{RESULTS}/report.html",
    log:
        f"{RESULTS}/logs/report.log",
    benchmark:
        f"{RESULTS}/benchmarks/report.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=step("report.page"),
        options=report_options,
    message:
        "Writing the report"
    shell:
        "{params.python} -m {params.step} --runs {input.runs:q}"
        " --tables {input.tables:q} --pictures {input.pictures:q} --config {input.config:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"
