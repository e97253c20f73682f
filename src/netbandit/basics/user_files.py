"""Find the files that a user's code depends on, by loading it in a fresh process.

This process will not do: it may have imported a helper already, and has another path than a job.
"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType

from netbandit.basics.imports import content_digest
from netbandit.basics.locations import job_variables, short_path
from netbandit.basics.mappings import digest
from netbandit.basics.user_code import user_code
from netbandit.basics.user_modules import (
    declared_by,
    declared_files,
    require_imported_from,
    user_file_of,
    user_modules,
)
from netbandit.errors import InputError


@dataclass(frozen=True)
class UserFiles:
    path: Path
    sources: list[Path]  # that loading it runs
    declared: list[Path]  # under READS, in any of those

    def digest(self) -> str:
        """Hash the files' content. A source counts by its name, so a helper may lie anywhere."""
        in_order = sorted(self.sources, key=lambda file: file.parts[::-1])
        by_name = [content_digest([file], file.parent) for file in in_order]
        return digest([by_name, content_digest(self.declared, self.path.parent)])


def user_files(path: Path) -> UserFiles:
    """Return the files that loading a user's file runs, and those that they list under READS."""
    return _ask_fresh_process(path, user_code(path).module)


@cache
def _ask_fresh_process(path: Path, loaded_here: ModuleType) -> UserFiles:
    """Load the file in a new process. `loaded_here` only keys the cache, so an edit asks again."""
    with tempfile.TemporaryDirectory() as folder:  # the file may print, so the answer has its own
        answer_file = Path(folder, "answer.json")
        process = subprocess.run(
            [sys.executable, "-P", "-m", __name__, path, answer_file],
            env=os.environ | job_variables(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        if not answer_file.exists():
            cause = process.stderr.strip().rpartition("\n")[2] or f"status {process.returncode}"
            raise InputError(f"{short_path(path)}: ends a process that loads it, with {cause}")
        answer = json.loads(answer_file.read_bytes())
    if "error" in answer:
        raise InputError(answer["error"])
    for name, file in answer["helpers"].items():
        require_imported_from(name, Path(file), path)
    return UserFiles(path, list(map(Path, answer["sources"])), list(map(Path, answer["declared"])))


def _describe(path: Path) -> dict[str, object]:
    """Load the file, and return its sources, its declared files and its helpers, or the error."""
    try:
        code = user_code(path)
        # The file itself counts even if it lies among libraries.
        sources = code.sources
        declared = {*declared_files(code.module), *declared_by(code.sources)}
    except InputError as error:
        return {"error": str(error)}
    files = {name: user_file_of(module) for name, module in user_modules().items()}
    helpers = {name: file for name, file in files.items() if file in sources - {path}}
    return {"sources": list(sources), "declared": list(declared), "helpers": helpers}


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(_describe(Path(sys.argv[1])), default=str))
