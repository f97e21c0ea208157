"""Published OpenFAST models, imported as their authors keep them."""

import shutil

import pytest

from campaign import InputError, check_study, import_openfast, load_study, simulate

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

SHORT = {"simulation.duration": 20, "simulation.transient": 20}
# The main file; mass (kg), pretension (N), and the periods (s) of surge, heave, pitch and yaw.
# VolturnUS-S's pitch is its design report's 0.036 Hz. The rigid-body estimate of 27.1 s in docs/validation.md
# is for the .frc file's masses, whose centre of gravity lies 0.8 m below that of the ElastoDyn files.
MODELS = {
    "oc3_spar/Test24.fst": (8_065_438, 911.09e3, (124.0, 30.9, 29.6, 8.2)),
    "iea15_semi/IEA-15-240-RWT-UMaineSemi/IEA-15-240-RWT-UMaineSemi.fst": (
        20_255e3,
        2437e3,
        (134.9, 20.4, 1 / 0.036, 88.2),
    ),
}


def assert_imports_as(main, out, mass, pretension, periods):
    study = load_study(import_openfast(main, out).study, SHORT)
    check = check_study(study)
    ours = [check.natural_periods[dof] for dof in ("surge", "heave", "pitch", "yaw")]
    print(main.name, study.floater.mass, [line.pretension for line in check.lines], ours)
    assert study.floater.mass == pytest.approx(mass, rel=0.005)
    assert [line.pretension for line in check.lines] == pytest.approx([pretension] * 3, rel=0.03)
    assert ours == pytest.approx(periods, rel=0.03)
    assert simulate(study).outcome.failure is None


@pytest.mark.parametrize("name", MODELS)
def test_mass_pretension_and_periods(reference, tmp_path, name):
    assert_imports_as(reference / "openfast_models" / name, tmp_path, *MODELS[name])


def test_the_oc4_semi_whose_ballast_is_in_filled_members(reference, tmp_path):
    """Its modules' files go under the spar's main file, since it carries the same turbine."""
    spar, semi = tmp_path / "model", reference / "oc4_semi"
    shutil.copytree(reference / "openfast_models/oc3_spar", spar, copy_function=shutil.copyfile)
    places = {
        **{
            semi / f"{name}.dat": f"NRELOffshrBsline5MW_OC3Hywind_{name}.dat"
            for name in ("ElastoDyn", "HydroDyn")
        },
        **{semi / f"marin_semi.{end}": f"HydroData/marin_semi.{end}" for end in ("1", "12d", "hst")},
        reference / "oc4_semi_computed_excitation/oc4_computed.3": "HydroData/marin_semi.3",
        semi / "ElastoDyn_Tower.dat": "NRELOffshrBsline5MW_OC4DeepCwindSemi_ElastoDyn_Tower.dat",
        semi / "MoorDyn.dat": "NRELOffshrBsline5MW_OC3Hywind_MAP.dat",
    }
    for source, name in places.items():
        shutil.copyfile(source, spar / "5MW_Baseline" / name)
    assert_imports_as(spar / "Test24.fst", tmp_path / "out", 1.4072e7, 1106e3, (113.1, 17.3, 25.4, 79.5))


def test_a_model_without_potential_flow_is_refused_for_that(reference, tmp_path):
    with pytest.raises(InputError, match="PotMod is 0, so the model has no potential-flow files"):
        import_openfast(reference / "openfast_models/iea15_tlp/NREL_15MW_TLP.fst", tmp_path)
