rule cases:
    """Write what the jobs of one experiment, one study or some searches play."""
    input:
        stamp=stamp_of("cases"),
    output:
        f"{RESULTS}/cases/{{plan}}.json",
    log:
        f"{RESULTS}/logs/cases/{{plan}}.log",
    wildcard_constraints:
        plan=one_of(JOBS.plans),
    priority: 300
    localrule: True
    message:
        "Writing {output}"
    run:
        JOBS.write(wildcards.plan, output[0])
        write_receipts(output, input.stamp)


rule try_constants:
    """Search one policy's grid at one point. Like a run, it lies under its digest."""
    input:
        plan=unless_forced("try_constants", lambda wildcards: plan_file(f"studies/{wildcards.job}")),
        matrices=unless_forced("try_constants", lambda wildcards: matrices(named_job(wildcards)[0])),
    output:
        f"{RESULTS}/studies/cases/{{job}}/{{digest}}/table.csv",
    log:
        f"{RESULTS}/logs/studies/{{job}}/{{digest}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/{{job}}/{{digest}}.tsv"
    wildcard_constraints:
        job=one_of(JOBS.searches),
        digest="[^/]+",
    priority: 150
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: plan.request(*named_job(wildcards))["mem_mb"],
        runtime=lambda wildcards: plan.request(*named_job(wildcards))["runtime"],
        gurobi=lambda wildcards: plan.request(*named_job(wildcards))["gurobi"],
    params:
        python=python,
        options=lambda wildcards: as_word(**named_job(wildcards)[0].options),
    message:
        "Searching constants for {wildcards.job}"
    shell:
        "{params.python} -m netbandit.replication.steps.tuning"
        " --plan {input.plan:q} --matrices {input.matrices:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"


rule simulate:
    """Play one policy's cases over a range of seeds, and keep a copy of them beside the runs.

    The digest is that of these cases, of the searches whose winners they play, and of the code. So
    a change asks for another folder, and no input's date counts.
    """
    input:
        plan=unless_forced("simulate", lambda wildcards: plan_file(wildcards.experiment)),
        winners=unless_forced(
            "simulate",
            lambda wildcards: [
                study_table(f"tuning/{wildcards.experiment}", digest)
                for digest in named_job(wildcards)[0].searches
            ],
            made_by="try_constants",
        ),
        matrices=unless_forced("simulate", lambda wildcards: matrices(named_job(wildcards)[0])),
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
        searches=lambda wildcards, resources: search_folder(wildcards),
        label=lambda wildcards, resources: launching.describe_seeds(JOBS, wildcards),
    message:
        "{params.label}"
    shell:
        "{params.python} -m netbandit.replication.steps.simulate --plan {input.plan:q}"
        " --searches {params.searches:q}"
        " --matrices {input.matrices:q} --first {wildcards.first} --last {wildcards.last}"
        " --output {output:q} 2> {log:q}"


rule collect:
    """Gather an experiment's runs into one file. It is given their folders, as they are fewer."""
    input:
        runs=refusing()(
            lambda wildcards: list(JOBS.seed_files(wildcards.experiment, RESULTS, prefix()))
        ),
        plan=f"{RESULTS}/cases/{{experiment}}.json",
        ancient_inputs=lambda wildcards: ancient_inputs(wildcards.experiment),
        searches=lambda wildcards: search_files(
            *JOBS.searches.keys() & {f"tuning/{wildcards.experiment}"}
        ),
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
        folders=lambda wildcards: [
            f"{prefix()}{RESULTS}/runs/{wildcards.experiment}/{job.folder}"
            for job in jobs_of(wildcards.experiment)
        ],
        searches=search_folder,
    message:
        "Collecting the runs of {wildcards.experiment}"
    shell:
        "{params.python} -m netbandit.replication.steps.collect"
        " --folders {params.folders:q} --plan {input.plan:q} --searches {params.searches:q}"
        " --output {output.runs:q} --seconds {output.seconds:q} 2> {log:q}"
