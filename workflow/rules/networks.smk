checkpoint download_villages:
    """Try each address of the village data. A run asks for this only while the data is absent."""
    input:
        STAMP,
    output:
        f"{RESULTS}/networks/download_failures.txt",
    log:
        f"{RESULTS}/logs/download_villages.log",
    priority: 1000
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        attempt=time.time(),  # differs in every run, so a failed download is tried again
        folder=lambda _: str(village_supply.download_folder(CONFIG, prefix())),
        archives=lambda _: CONFIG.villages.archive_urls,
        files=lambda _: CONFIG.villages.file_urls,
    message:
        "Downloading the village data to {params.folder}"
    shell:
        "{params.python} -m netbandit.replication.steps.download_villages --folder {params.folder:q}"
        " --archives {params.archives:q} --files {params.files:q} --output {output:q} 2> {log:q}"


rule villages:
    """Verify the 74 household networks, and store them as sparse matrices."""
    input:
        stamp=stamp_of("villages", village_stamp),
    output:
        f"{RESULTS}/networks/villages.npz",
    log:
        f"{RESULTS}/logs/villages.log",
    benchmark:
        f"{RESULTS}/benchmarks/villages.tsv"
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
        location=village_location,
    message:
        "Reading the villages"
    shell:
        "{params.python} -m netbandit.replication.steps.store_villages"
        " --location={params.location:q}"
        " --output {output:q} 2> {log:q}"


rule village_effects:
    """Draw one X for each village. The digest is that of the code, with the villages' reader."""
    input:
        villages=f"{RESULTS}/networks/villages.npz",
    output:
        f"{RESULTS}/networks/effects_signal_{{signal}}_weak_{{weak}}_seed_{{seed}}_{{digest}}.npz",
    log:
        f"{RESULTS}/logs/effects/{{signal}}_{{weak}}_{{seed}}_{{digest}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/effects/{{signal}}_{{weak}}_{{seed}}_{{digest}}.tsv"
    priority: 99
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
    message:
        "Drawing the villages' effects, signal {wildcards.signal}, weak factor {wildcards.weak}"
    shell:
        "{params.python} -m netbandit.replication.steps.village_effects"
        " --villages {input.villages:q}"
        " --signal {wildcards.signal} --weak-factor {wildcards.weak} --seed {wildcards.seed}"
        " --output {output:q} 2> {log:q}"


rule own_network:
    """Store a user's network or effects, under a digest of what was read."""
    output:
        f"{RESULTS}/networks/{{own}}.npz",
    log:
        f"{RESULTS}/logs/networks/{{own}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/networks/{{own}}.tsv"
    wildcard_constraints:
        own="own_[0-9a-f]+",
    priority: 99
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
        options=lambda wildcards: step_options.own_network(CONFIG, f"{wildcards.own}.npz"),
    message:
        "Storing a network of your own"
    shell:
        "{params.python} -m netbandit.replication.steps.own_network"
        " --options {params.options:q}"
        " --output {output:q} 2> {log:q}"
