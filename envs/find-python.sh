#!/bin/sh
# Prints a Python that the pinned packages install on, or says what is needed.
# With an argument, only that one is tried.
check='import platform, sys
intel_mac = sys.platform == "darwin" and platform.machine() != "arm64"
sys.exit(intel_mac or not (3, 11) <= sys.version_info[:2] <= (3, 14))'

[ $# -gt 0 ] || set -- python3 python3.13 python3.12 python3.11 python3.14 python
for python; do
    if "$python" -c "$check" 2> /dev/null; then
        echo "$python"
        exit
    fi
done
echo "error: netbandit needs Python 3.11 to 3.14, on Linux or on a Mac with Apple silicon" \
    "(not an Intel Mac), and none of these is one: $*. Install it, then: make PYTHON=python3.13" >&2
exit 2
