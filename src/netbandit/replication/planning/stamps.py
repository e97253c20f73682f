"""The stamp keeps every cheap step fresh, as docs/architecture.md explains.

It is named after a digest of the whole config and code, and gets a new date and content whenever
the Snakefile is read. So Snakemake redoes every step that has it as an input, whatever its own
records say. A step is spared only if its outputs have receipts for a stamp of that name.
"""

import os
import secrets
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from pathlib import Path

from netbandit.basics.files import write_text
from netbandit.basics.imports import content_digest, files_at
from netbandit.basics.locations import WORKFLOW
from netbandit.basics.mappings import as_json, digest
from netbandit.replication.planning.jobs import Jobs

_LONG_AGO = 1e9


def stamp_name(jobs: Jobs, code: str) -> str:
    """Return the stamp's path, which holds a digest of the config, the code and the user's files.

    `code` is the package's digest. The folders of the runs stand for the user's own files.
    """
    config = jobs.config
    files = [WORKFLOW / "Snakefile", *WORKFLOW.glob("workflow/rules/*.smk")]
    files += WORKFLOW.glob("config/*.yaml")
    sheet = files_at(Path(config.style.sheet).expanduser()) if config.style.sheet else []
    contents = [code, content_digest(files, WORKFLOW), *(content_digest([x], x) for x in sheet)]
    folders = jobs.folders() if config.names_own_files else {}
    return f".snakemake/stamps/{digest(as_json([config.identity, contents, folders]))}"


def renew(stamps: list[str], outputs: Iterable[Path]) -> None:
    """Write the stamps anew, and reset any output's date that would pass for newer than they."""
    for stamp in map(Path, stamps):
        write_text(stamp, secrets.token_hex())
    now = min(Path(stamp).stat().st_mtime for stamp in stamps)
    count = 0
    for parent, _, names in chain.from_iterable(map(os.walk, outputs)):
        for file in (Path(parent, name) for name in names):
            with suppress(OSError):
                if file.stat().st_mtime >= now:
                    os.utime(file, (_LONG_AGO, _LONG_AGO))
                    count += 1
    if count:
        files = "1 file" if count == 1 else f"{count:,} files"
        print(f"note: reset the date of {files} that lay in the future", file=sys.stderr)
