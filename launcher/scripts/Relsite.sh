#!/bin/sh
# With no arguments this serves Relsite and opens it in the browser. Any arguments go to run.py.
[ $# -gt 0 ] || set -- --open
for python in python@PYTHON@ python3; do
    if "$python" -c pass 2>/dev/null; then
        exec "$python" "$(dirname "$0")/run.py" "$@"
    fi
done
echo "Python was not found. Install Python @PYTHON@, then start Relsite again." >&2
exit 1
