#!/bin/sh
# Prints a Python for which the pinned packages have wheels, or says what is needed.
# With an argument, only that one is tried.
check='import platform, sys
intel_mac = sys.platform == "darwin" and platform.machine() != "arm64"
sys.exit(intel_mac or not (3, 11) <= sys.version_info[:2] <= (3, 13))'

[ $# -gt 0 ] || set -- python3 python3.13 python3.12 python3.11 python
for python; do
    if "$python" -c "$check" 2> /dev/null; then
        echo "$python"
        exit
    fi
done
echo "error: netbandit needs Python 3.11, 3.12 or 3.13, on Linux or on a Mac with Apple silicon" \
    "(not an Intel Mac), and none of these is one: $*. Install it, then: make PYTHON=python3.13" >&2
exit 2
