#!/usr/bin/env bash
# Builds the wheel, installs it in a clean environment under the folder $1, and runs the demo from there.
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
mkdir -p "${1:?a scratch folder outside the checkout}"
cd "$1"
"${PYTHON:-python3}" -m venv environment
environment/bin/python -m pip wheel --quiet --no-deps --wheel-dir . "$checkout"
environment/bin/python -m pip install --quiet --no-compile ./moorcast-*.whl
environment/bin/moorcast run demo --out demo --json >demo.json
environment/bin/moorcast report demo
environment/bin/python - <<'PYTHON'
import json

with open("demo.json") as file:
    result = json.load(file)
assert result["complete"] and result["simulations"] > 0 and result["failed"] == 0, result
PYTHON
