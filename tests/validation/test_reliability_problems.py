"""Subset simulation on the RPrepo reliability problems. Run with -s to see the figures."""

import json

import numpy as np
import pytest
from scipy.special import ndtr

import uq
from tests.uq.sampling.problems import scatter

SEEDS = 100
FUNCTIONS = {name: getattr(np, name) for name in ("exp", "maximum", "minimum", "pi", "sin", "sqrt", "where")}


def from_normal(variable, u):
    if variable["dist"] == "uniform":
        return variable["low"] + (variable["high"] - variable["low"]) * ndtr(u)
    if variable["dist"] == "normal":
        return variable["mean"] + variable["std"] * u
    spread = np.sqrt(np.log1p((variable["std"] / variable["mean"]) ** 2))
    return variable["mean"] * np.exp(spread * u - spread**2 / 2)


def response_of(problem):
    margin = compile(problem["g"], problem["name"], "eval")
    assert all(name in FUNCTIONS or name[1:].isdigit() for name in margin.co_names)

    def response(u):
        x = {f"x{i + 1}": from_normal(variable, u[:, i]) for i, variable in enumerate(problem["inputs"])}
        return -eval(margin, {"__builtins__": {}}, FUNCTIONS | x)

    return response


@pytest.mark.filterwarnings("ignore::uq.sampling.SamplingWarning")
def test_subset_simulation_is_unbiased_on_every_problem(reference):
    problems = json.loads((reference / "reliability_problems" / "problems.json").read_text())["problems"]
    biased, coverages, honest, alarms = [], [], [], {}
    for problem in problems:
        response = response_of(problem)
        results = [
            uq.subset_simulation(response, problem["dim"], threshold=0.0, samples=2000, p0=0.2, seed=seed)
            for seed in range(SEEDS)
        ]
        bias, cov, coverage = scatter(results, problem["pf_reference"])
        print(f"{problem['name']:26} bias {bias:+6.1%}  CoV {cov:6.1%}  coverage {coverage:4.0%}")
        coverages.append(coverage)
        warned = np.array([any("cannot be trusted" in text for text in r.warnings) for r in results])
        held = [r.interval[0] <= problem["pf_reference"] <= r.interval[1] for r in results]
        honest.append(np.mean(held | warned))
        alarms[problem["name"]] = warned.mean()
        print(f"{'':26} held or not trusted {honest[-1]:4.0%}  not trusted {warned.mean():4.0%}")
        if abs(bias) > max(3 * cov / np.sqrt(SEEDS), 0.05):
            biased.append(problem["name"])
    assert len(problems) >= 15
    assert not biased
    assert dict(zip(alarms, honest, strict=True))["RP110"] >= 0.9
    assert max(share for name, share in alarms.items() if name != "RP110") <= 0.05
    assert np.median(coverages) >= 0.92
