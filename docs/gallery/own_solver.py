"""Size a line whose tension comes from your own function, and compare it with the first design."""

from pathlib import Path

import moorcast

Path("line.py").write_text("""
import numpy as np

def tension(inputs):
    return 2e6 * np.exp(0.25 * inputs["normals"])
""")
Path("line.toml").write_text("""
method = { name = "subset", samples = 2000, levels = 6 }
strength = { bias = 1.0, cov = 0.08 }
reliability.target = 1e-3

[response]
function = "line.py:tension"
vectorised = true
batch_size = 2000
normals = 1
lines = ["north"]
breaking_strength = 3.5e6
""")

first = moorcast.run_study("line.toml", "first", workers=0, progress=False)
vary = {"response.breaking_strength": (3e6, 8e6)}
sized = moorcast.size_study("line.toml", vary, "sized", workers=0, progress=False)
print(sized.summary.verdict.text)

comparison = moorcast.compare_campaigns([first, sized.campaign], "comparison.html")
for row in comparison.table("figures").records():
    if row["key"] == "conditional_failure_probability":
        print(f"{row['campaign']}: {row['value']:.2g}")
