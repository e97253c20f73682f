checkpoint download_villages:
    """Try each address of the village data. A run asks for this only while the data is absent."""
    input:
        lambda _: SESSION.now(),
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
        folder=str(SESSION.download_folder),
        archives=CONFIG.villages.archive_urls,
        files=CONFIG.villages.file_urls,
    message:
        "Downloading the village data to {params.folder}"
    shell:
        "{params.python} -m netbandit.replication.villages.download --folder {params.folder:q}"
        " --archives {params.archives:q} --files {params.files:q} --output {output:q} 2> {log:q}"


rule villages:
    """Verify the 74 household networks, and store them as sparse matrices."""
    input:
        # Checksums fix the content, so the files' dates mean nothing.
        place=lambda _: SESSION.village_place(has_villages()),
        code=sources("replication/villages/store.py"),
    output:
        f"{RESULTS}/networks/villages.npz",
    log:
        f"{RESULTS}/logs/villages.log",
    priority: 90
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Reading the villages"
    shell:
        "{params.python} -m netbandit.replication.villages.store --place {input.place:q}"
        " --output {output:q} 2> {log:q}"
