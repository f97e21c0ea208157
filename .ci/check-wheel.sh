#!/usr/bin/env bash
# Builds the wheel from the git URL, installs it in a clean environment under the folder $1, and runs the demo from there.
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
mkdir -p "${1:?a scratch folder outside the checkout}"
cd "$1"
"${PYTHON:-python3}" -m venv environment
environment/bin/python -m pip wheel --quiet --no-deps --wheel-dir . "git+file://$checkout"
environment/bin/python -m pip install --quiet --no-compile ./moorcast-*.whl mypy
cat >typed.py <<'PYTHON'
from typing import assert_type

import moorcast
from moorcast.uq.metocean import Climate

study = moorcast.load_study("demo")
assert_type(study, moorcast.Study)
assert_type(study.climate, Climate | None)
assert_type(study.mooring, moorcast.solvers.Mooring)
assert_type(moorcast.uq.distribution("normal", 1.0, 0.1).mean, float)
PYTHON
environment/bin/python typed.py
environment/bin/mypy --strict typed.py
environment/bin/moorcast run demo --out demo --json >demo.json
environment/bin/moorcast report demo
environment/bin/python - <<'PYTHON'
import json

with open("demo.json") as file:
    result = json.load(file)
assert result["complete"] and result["simulations"] > 0 and result["failed"] == 0, result
PYTHON
