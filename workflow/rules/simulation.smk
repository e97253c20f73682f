rule cases:
    """What each policy plays in one experiment, with every constant written out."""
    input:
        stamp=stamp_of("cases"),
    output:
        f"{RESULTS}/cases/{{experiment}}.json",
    log:
        f"{RESULTS}/logs/cases/{{experiment}}.log",
    wildcard_constraints:
        experiment="[^/]+",
    priority: 300
    localrule: True
    message:
        "Writing {output}"
    run:
        write_plan(jobs_of(wildcards.experiment), output[0])
        write_receipts(output, input.stamp)


rule simulate:
    """Play one policy's cases over a range of seeds, and keep a copy of them beside the runs.

    The digest is that of these cases and of the code. So a change asks for another folder, and no
    input's date counts.
    """
    input:
        plan=unless_forced("simulate", lambda w: f"{RESULTS}/cases/{w.experiment}.json"),
        matrices=unless_forced("simulate", lambda w: matrices(named_job(w)[0])),
    output:
        f"{RESULTS}/runs/{{experiment}}/{{policy}}/{{digest}}/seeds_{{first}}-{{last}}.parquet",
    log:
        f"{RESULTS}/logs/runs/{{experiment}}/{{policy}}/{{digest}}/seeds_{{first}}-{{last}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/runs/{{experiment}}/{{policy}}/{{digest}}/seeds_{{first}}-{{last}}.tsv"
    wildcard_constraints:
        experiment="[^/]+",
        policy="[^/]+",
        first=r"\d+",
        last=r"\d+",
    priority: lambda wildcards: plan.urgency(wildcards.experiment, *named_job(wildcards))
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: plan.request(*named_job(wildcards))["mem_mb"],
        runtime=lambda wildcards: plan.request(*named_job(wildcards))["runtime"],
        gurobi=lambda wildcards: plan.request(*named_job(wildcards))["gurobi"],
    params:
        python=python,
        label=lambda wildcards, resources: launching.describe_seeds(JOBS, wildcards),
    message:
        "{params.label}"
    shell:
        "{params.python} -m netbandit.replication.steps.simulate --plan {input.plan:q}"
        " --matrices {input.matrices:q} --first {wildcards.first} --last {wildcards.last}"
        " --output {output:q} 2> {log:q}"


rule collect:
    """Gather an experiment's runs into one file. It is given their folders, as they are fewer."""
    input:
        runs=refusing()(lambda w: list(JOBS.seed_files(w.experiment, RESULTS, prefix()))),
        # When an `ancient` input is remade, Snakemake checks no job behind it for other changes.
        # Naming those files here makes it redo this job, and so play any run that is missing.
        plan=f"{RESULTS}/cases/{{experiment}}.json",
        matrices=lambda w: [file for job in jobs_of(w.experiment) for file in matrices(job)],
        stamp=stamp_of("collect"),
    output:
        runs=f"{RESULTS}/experiments/{{experiment}}.parquet",
        seconds=f"{RESULTS}/benchmarks/seconds/{{experiment}}.json",
    log:
        f"{RESULTS}/logs/collect/{{experiment}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/collect/{{experiment}}.tsv"
    wildcard_constraints:
        experiment=one_of([*CONFIG.selected, *CONFIG.league_cases]),
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
        folders=lambda w: [
            f"{prefix()}{RESULTS}/runs/{w.experiment}/{job.folder}"
            for job in jobs_of(w.experiment)
        ],
        options=lambda wildcards: as_word(about=about(CONFIG, wildcards.experiment)),
    message:
        "Collecting the runs of {wildcards.experiment}"
    shell:
        "{params.python} -m netbandit.replication.steps.collect"
        " --folders {params.folders:q} --options {params.options:q}"
        " --output {output.runs:q} --seconds {output.seconds:q} 2> {log:q}"
