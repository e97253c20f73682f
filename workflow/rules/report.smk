rule resolved_config:
    """Write the config with all its layers merged, as a record of what was run."""
    input:
        stamp=stamp_of("resolved_config"),
    output:
        f"{RESULTS}/config.json",
    log:
        f"{RESULTS}/logs/config.log",
    localrule: True
    message:
        "Noting the config"
    run:
        text = as_word(format_version=FORMAT_VERSION, config=as_json(CONFIG.model_dump()))
        write_text(output[0], text)
        write_receipts(output, input.stamp)


rule report:
    """Write the replication as an article, in one offline page."""
    input:
        runs=lambda _: runs_of(CONFIG.selected),
        tables=lambda wildcards: [
            file for file in tables_and_figures(wildcards) if file.endswith(".csv")
        ],
        pictures=lambda wildcards: [
            file for file in tables_and_figures(wildcards) if file.endswith(".png")
        ],
        config=f"{RESULTS}/config.json",
        stamp=stamp_of("report", village_stamp),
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
        python=cheap_python,
        style=style_option,
        options=lambda _: step_options.report(
            CONFIG,
            included(CONFIG.selected),
            [] if has_villages() else village_supply.needing_villages(CONFIG),
        ),
    message:
        "Writing the report"
    shell:
        "{params.python} -m netbandit.replication.report.page"
        " --runs {input.runs:q}"
        " --tables {input.tables:q} --pictures {input.pictures:q} --config {input.config:q}"
        " --options {params.options:q} --style {params.style:q} --output {output:q} 2> {log:q}"
