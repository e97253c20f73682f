"""Points a copied or moved .venv at the checkout that it now lies in. It deletes nothing.

A virtual environment holds absolute paths: to the package's source, and to its own Python.
"""

import re
import shlex
import shutil
from pathlib import Path

_SCRIPT_HEAD = re.compile(r"#!(/bin/sh\n'''exec' .*\n' '''|.*/\.venv/bin/python[\d.]*)\n")


def mend(root: Path) -> None:
    venv = root / ".venv"
    for link in venv.glob("lib/*/site-packages/*netbandit*.pth"):
        old = Path(link.read_text().strip().splitlines()[0]).parent
        if venv.is_symlink() or old.resolve() == root:  # a shared one is not ours to change
            continue
        for file in venv.glob("bin/*"):
            if file.is_file() and not file.is_symlink() and file.stat().st_size < 100_000:
                _rewrite(file, _moved(file, str(old / ".venv"), str(venv)))
        _rewrite(link, f"{root / 'src'}\n")
        print(f"Mended .venv: it still pointed to {old}, and now runs this checkout.")


def _moved(file: Path, old: str, new: str) -> str:
    text = file.read_text(errors="surrogateescape")
    if file.name.lower().startswith("activate"):
        return text.replace(old, new)
    if head := _SCRIPT_HEAD.match(text):  # through sh, since the path may now hold a space
        python = shlex.quote(f"{new}/bin/python")
        return f"#!/bin/sh\n'''exec' {python} \"$0\" \"$@\"\n' '''\n{text[head.end() :]}"
    return text


def _rewrite(file: Path, text: str) -> None:
    """As a new file, in case the copy shares this one with the original by a hard link."""
    if text != file.read_text(errors="surrogateescape"):
        new = file.with_name(f".{file.name}.new")
        new.write_text(text, errors="surrogateescape")
        shutil.copymode(file, new)
        new.replace(file)


if __name__ == "__main__":
    mend(Path(__file__).resolve().parents[1])
