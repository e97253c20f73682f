#!/bin/sh
# Makes .venv fit to run this checkout, and is quick if it already is.
# Usage: sh envs/set-up.sh installed|installed-test [PYTHON]
set -eu
python=.venv/bin/python

# An environment holds absolute paths, so that of a copied checkout would run the original's code.
# One that is shared through a link is not ours to change.
source=$(cat .venv/lib/*/site-packages/*netbandit*.pth 2> /dev/null | head -n 1)
if [ -n "$source" ] && [ ! "$source" -ef src ] && [ ! -L .venv ]; then
    found=$(sh envs/find-python.sh ${2:+"$2"})
    echo "This checkout has moved, so .venv is set up again."
    "$found" -m venv --clear .venv
fi

if ! "$python" -c '' 2> /dev/null; then
    found=$(sh envs/find-python.sh ${2:+"$2"})
    if [ -L "$python" ]; then
        echo "Mended .venv: its Python was gone, so it is set up again."
        rm -f .venv/bin/python .venv/bin/python3 .venv/bin/python3.*
    fi
    rm -f .venv/installed .venv/installed-test
    "$found" -m venv .venv
fi

# A stamp holds checksums, not a date, which copying or another time zone would spoil.
install() {
    stamp=.venv/$1
    shift
    wanted=$(cat "$@" | cksum)
    [ "$(cat "$stamp" 2> /dev/null)" != "$wanted" ] || return 0
    if ! "$python" -m pip --version > /dev/null 2>&1; then
        echo "Mended .venv: it had no working pip."
        rm -rf .venv/lib/*/site-packages/pip .venv/lib/*/site-packages/pip-*.dist-info
        "$python" -m ensurepip --default-pip > /dev/null
    fi
    echo "Installing the packages of $1 into .venv ..."
    pip="$python -m pip install --quiet --disable-pip-version-check"
    $pip -r "$1" || {
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 14))' && echo "error: on Python" \
            "3.14 the package immutables is built from source. If that failed above, install a C" \
            "compiler and Python's headers (xcode-select --install on a Mac; gcc and python3-dev" \
            "on Linux), or delete .venv and run: make PYTHON=python3.13" >&2
        exit 2
    }
    [ $# = 1 ] || $pip --no-deps --editable .
    echo "$wanted" > "$stamp"
}

install installed envs/requirements.txt pyproject.toml
[ "$1" = installed ] || install installed-test envs/requirements-test.txt
