rule village_effects:
    """Draw one X for each village."""
    input:
        villages=f"{RESULTS}/networks/villages.npz",
        code=sources("replication/villages/effects.py"),
    output:
        f"{RESULTS}/networks/effects_signal_{{signal}}_weak_{{weak}}_seed_{{seed}}.npz",
    log:
        f"{RESULTS}/logs/effects/signal_{{signal}}_weak_{{weak}}_seed_{{seed}}.log",
    priority: 90
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Drawing the villages' effects, signal {wildcards.signal}, weak factor {wildcards.weak}"
    shell:
        "{params.python} -m netbandit.replication.villages.effects --villages {input.villages:q}"
        " --signal {wildcards.signal} --weak-factor {wildcards.weak} --seed {wildcards.seed}"
        " --output {output:q} 2> {log:q}"


rule own_network:
    """Store a user's network or effects, under a digest of what was read."""
    input:
        file=lambda wildcards: ancient(local(PLAN.owner(wildcards.own).file)),
        options=lambda wildcards: options(
            f"networks/{wildcards.own}", reading=PLAN.owner(wildcards.own).reading
        ),
    output:
        f"{RESULTS}/networks/{{own}}.npz",
    log:
        f"{RESULTS}/logs/networks/{{own}}.log",
    wildcard_constraints:
        own="own_[0-9a-f]+",
    priority: 90
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Reading {input.file}"
    shell:
        "{params.python} -m netbandit.replication.steps.own_network --file={input.file:q}"
        " --options {input.options:q} --output {output:q} 2> {log:q}"
