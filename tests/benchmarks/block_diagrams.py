"""CPU time to read and assess system files of 1,000 parts: python -m tests.benchmarks.block_diagrams"""

import tempfile
import time
from pathlib import Path

import numpy as np
import tomli_w

from campaign.asset.system import assess_system, load_system


def layouts(names):
    groups = {f"group {i}": {"at_least": 3, "of": names[i : i + 5]} for i in range(0, len(names), 5)}
    ring = {f"pair {i}": {"parallel": [names[i - 1], names[i]]} for i in range(len(names))}
    return {
        "all in series": {"top": {"series": names}},
        "3-of-5 groups in series": groups | {"top": {"series": list(groups)}},
        "a ring of pairs, every part used twice": ring | {"top": {"series": list(ring)}},
        "nine in ten needed": {"top": {"at_least": len(names) * 9 // 10, "of": names}},
        "half needed": {"top": {"at_least": len(names) // 2, "of": names}},
    }


def main(count=1000):
    rates = np.random.default_rng(0).uniform(1e-4, 1e-2, count).tolist()
    parts = {f"part {i}": {"rate": rate, "mttr_days": 30} for i, rate in enumerate(rates)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "system.toml")
        for name, blocks in layouts(list(parts)).items():
            path.write_text(tomli_w.dumps({"service_life": 25, "parts": parts, "blocks": blocks}))
            start = time.process_time()
            assess_system(load_system(path))
            print(f"{name}: {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    main()
