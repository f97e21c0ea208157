"""FORM and SORM on the smooth RPrepo problems. Run with -s to see the figures."""

import json

import numpy as np
import openturns as ot
import pytest

import uq
from tests.validation.test_reliability_problems import FUNCTIONS

SMOOTH = ["RP8", "RP22", "RP24", "RP28", "RP31", "RP53", "RP107", "R-S", "Axial stressed beam"]


def openturns_indices(problem):
    names = [f"x{i + 1}" for i in range(problem["dim"])]
    marginals = [
        ot.Normal(each["mean"], each["std"])
        if each["dist"] == "normal"
        else ot.LogNormalMuSigma(each["mean"], each["std"], 0.0).getDistribution()
        for each in problem["inputs"]
    ]
    joint = ot.JointDistribution(marginals)
    margin = ot.SymbolicFunction(names, [problem["g"].replace("**", "^").replace("pi", "pi_")])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.Less(), 0.0)
    solver = ot.Cobyla()
    solver.setMaximumCallsNumber(100_000)
    for tolerance in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{tolerance}Error")(1e-9)
    solver.setStartingPoint(joint.getMean())
    analysis = ot.SORM(solver, event)
    analysis.run()
    result = analysis.getResult()
    return (
        result.getHasoferReliabilityIndex(),
        result.getGeneralisedReliabilityIndexBreitung(),
        result.getGeneralisedReliabilityIndexHohenbichler(),
    )


@pytest.mark.filterwarnings("ignore::uq.sampling.SamplingWarning")
@pytest.mark.parametrize("name", SMOOTH)
def test_the_indices_match_openturns(reference, name):
    problems = json.loads((reference / "reliability_problems" / "problems.json").read_text())["problems"]
    problem = next(each for each in problems if each["name"] == name)
    variables = {
        f"x{i + 1}": uq.distribution(each["dist"], each["mean"], each["std"])
        for i, each in enumerate(problem["inputs"])
    }
    margin = compile(problem["g"], name, "eval")
    assert set(margin.co_names) <= {*FUNCTIONS, *variables}

    def response(x):
        return -eval(margin, {"__builtins__": {}}, FUNCTIONS | dict(zip(variables, x.T, strict=True)))

    found = uq.form(response, variables, threshold=0, samples=2000)
    ours = np.array([found.beta, -ot.DistFunc.qNormal(found.pf_breitung), found.beta_sorm])
    difference = np.abs(ours - openturns_indices(problem))
    print(f"{name:20} beta {found.beta:.4f}; differences {difference}")
    assert difference.max() < 1e-3
