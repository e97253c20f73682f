rule plan:
    """Write down one step's slice of the config, or the checksums of its code.

    Such a file changes only when its text does. Through it a step reruns after any real
    change and after no other, even if `.snakemake/` was deleted.
    """
    input:
        lambda wildcards: SESSION.outdated(wildcards.name),
    output:
        f"{RESULTS}/{{name}}.json",
    log:
        f"{RESULTS}/logs/{{name}}.log",
    wildcard_constraints:
        name="config|plan/.+",
    priority: 1000
    localrule: True
    conda:
        ENVIRONMENT
    params:
        text=lambda wildcards: SESSION.text(wildcards.name),
    message:
        "Noting {wildcards.name}"
    shell:
        "printf %s {params.text:q} > {output:q} 2> {log:q}"


SESSION.note("config", lambda: dict(format_version=FORMAT_VERSION, config=CONFIG.model_dump()))
