"""Keeps a small campaign as this version writes it. Run it once for each new format, and never again.

python -m tests.release.write_fixture tests/release/format-N
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from campaign import load_study, run_study, summarise
from campaign.examples import ROOT
from tests.release.summary_numbers import numbers

SCREENED = {"name": "screened", "samples": 256, "probability": 1e-5}


def main(folder):
    """`folder` holds study.toml. The archive gets its input files and its store."""
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        shutil.copytree(ROOT / "hulls/calm", home / "hull", ignore=shutil.ignore_patterns("*.md", "*.toml"))
        shutil.copy(ROOT / "climates/gulf-42040.toml", home / "climate.toml")
        study = shutil.copy(folder / "study.toml", home)
        results = run_study(study, home / "out", workers=0)
        expected = {
            "simulations": results.simulations,
            "variables": sorted(results.samples.variables),
            "tables": sorted(results.tables),
            "peak_tensions": results.samples["max_tension"].max("sample").values.tolist(),
            "figures": [figure.key for figure in summarise(results).figures],
        }
        (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
        screened = run_study(load_study(study, {"method": SCREENED}), home / "screened", workers=0)
        estimates = {"out": numbers(summarise(results)), "screened": numbers(summarise(screened))}
        (folder / "estimates.json").write_text(json.dumps(estimates, indent=1) + "\n")
        Path(study).unlink()
        shutil.make_archive(str(folder / "campaign"), "zip", home)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
