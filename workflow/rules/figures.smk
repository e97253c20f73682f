# A study's figure is drawn by replication/figures/<name>.py, from the runs named here.
STUDY_FIGURES = {
    "scaling": ["scaling"],
    "settings_steps": ["steps"],
    "constants": ["constant_*"],
    "lower_bounds": ["hard_summed_*", "hard_individual_*"],
    "beyond": ["beyond_*", *paper.RUNS],
}


rule fig1:
    """Figure 1: cumulative regret of the four algorithms."""
    input:
        lambda _: pictures(*figure_stems("main")),


rule fig2:
    """Figure 2: regret per person as the population grows."""
    input:
        lambda _: pictures(*figure_stems("size")),


rule fig3:
    """Figure 3: regret per person on the village networks."""
    input:
        lambda _: pictures(*figure_stems("villages")),


rule fig4:
    """Figure 4: regret by signal strength."""
    input:
        lambda _: pictures(*figure_stems("signal")),


rule fig5:
    """Figure 5: regret by sparsity."""
    input:
        lambda _: pictures(*figure_stems("sparsity")),


rule figure:
    """Draw an experiment under one setting: Figures 1 to 5, and any added in the config."""
    input:
        runs=lambda wildcards: f"{RESULTS}/experiments/{CONFIG.figures[wildcards.figure]}.parquet",
        options=lambda wildcards: options(
            f"figures/{wildcards.figure}", **figure_options(wildcards.figure)
        ),
        code=sources("replication/figures/experiment.py"),
    output:
        png=report(
            f"{FIGURES}/{{setting}}/{{figure}}.png", "../report/figure.rst", "Figures", "{setting}"
        ),
        pdf=f"{FIGURES}/{{setting}}/{{figure}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{setting}}/{{figure}}.log",
    wildcard_constraints:
        setting=one_of(CONFIG.settings),
        figure=one_of(CONFIG.figures),
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Drawing {wildcards.figure} under {wildcards.setting}"
    shell:
        "{params.python} -m netbandit.replication.figures.experiment --runs {input.runs:q}"
        " --setting {wildcards.setting} --options {input.options:q}"
        " --png {output.png:q} --pdf {output.pdf:q} 2> {log:q}"


rule study_figure:
    """Draw a figure beyond the paper's: one of STUDY_FIGURES."""
    input:
        runs=lambda wildcards: runs_of(*STUDY_FIGURES[wildcards.study]),
        listed=lambda wildcards: options(
            f"inputs/figures/{wildcards.study}", runs=included(*STUDY_FIGURES[wildcards.study])
        ),
        code=lambda wildcards: sources(f"replication/figures/{wildcards.study}.py"),
    output:
        png=report(f"{FIGURES}/{{study}}.png", "../report/study.rst", "Figures", "studies"),
        pdf=f"{FIGURES}/{{study}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{study}}.log",
    wildcard_constraints:
        study=one_of(STUDY_FIGURES),
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Drawing {wildcards.study}"
    shell:
        "{params.python} -m netbandit.replication.figures.{wildcards.study} --runs {input.runs:q}"
        " --png {output.png:q} --pdf {output.pdf:q} 2> {log:q}"
