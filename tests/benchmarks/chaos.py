"""The moments of the expansion of p60-chaos, against direct samples in the same realisations of the sea."""

import argparse

import numpy as np
from scipy import stats

from campaign import load_study
from campaign.estimates.surrogates.chaos_summary import chaos_design
from campaign.models import build_model
from uq.chaos import most_probable_maximum


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--duration", type=float, default=300.0, help="the example's own is 10800")
    parser.add_argument("--realisations", type=int, default=2, help="the example's own is 6")
    arguments = parser.parse_args()
    study = load_study("p60-chaos", {"simulation.duration": arguments.duration})
    model, design, rng = build_model(study), chaos_design(study.method, study), np.random.default_rng(1)
    seas = rng.standard_normal((arguments.realisations, model.dim))

    def modes(normals):
        """By point and line."""
        maxima = []
        for sea in seas:
            u = np.tile(sea, (len(normals), 1))
            u[:, model.inputs.parameters] = normals
            maxima.append(model.evaluate(u)["max_tension"])
        return most_probable_maximum(np.stack(maxima, axis=-1))[0] / 1e3

    nodes = modes(model.inputs.parameter_normals(design.points))
    normals = rng.standard_normal((arguments.samples, design.variables.dim))
    for line, at_nodes, direct in zip(model.lines, nodes.T, modes(normals).T, strict=True):
        expansion, error = design.expansion(at_nodes), direct.std() / np.sqrt(len(direct))
        deviation_error = error * np.sqrt(stats.kurtosis(direct) + 2) / 2
        missed = np.sqrt(np.mean((expansion(model.inputs.parameter_values(normals)) - direct) ** 2))
        print(
            f"{line}: mean {expansion.mean:.0f} against {direct.mean():.0f} +- {error:.0f} kN; deviation "
            f"{expansion.deviation:.0f} against {direct.std():.0f} +- {deviation_error:.0f} kN; error "
            f"{missed / direct.std():.1%} of it, reported as {expansion.error / expansion.deviation:.1%}"
        )


if __name__ == "__main__":
    main()
