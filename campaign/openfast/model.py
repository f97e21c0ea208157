"""The files of one OpenFAST model, and the models that cannot be imported."""

from dataclasses import dataclass
from pathlib import Path

from campaign.openfast.keywords import InputFile


@dataclass(frozen=True)
class Model:
    """`sea` holds the waves and current: it is SeaState's file from OpenFAST 4 on, and HydroDyn's before."""

    main: InputFile
    elastodyn: InputFile
    hydrodyn: InputFile
    sea: InputFile
    inflow: InputFile | None
    aerodyn: InputFile | None
    servodyn: InputFile | None

    def constant(self, keyword: str, default: float | None = None) -> float:
        """A module's own value, or else that of the main file, to which OpenFAST 3 moved the constants."""
        for file in filter(None, (self.sea, self.elastodyn, self.aerodyn)):
            if file.has(keyword):
                return file.number(keyword)
        return self.main.number(keyword, default)

    @property
    def water_density(self) -> float:
        return self.constant("WtrDens")

    @property
    def gravity(self) -> float:
        return self.constant("Gravity")


def read_model(path: Path) -> Model:
    main = InputFile(path)
    _refuse_other_kinds(main)
    hydrodyn = InputFile(main.file("HydroFile"))
    _refuse_other_hulls(hydrodyn)
    sea = InputFile(main.file("SeaStFile")) if main.number("CompSeaSt", 0) else hydrodyn
    inflow, aerodyn, servodyn = (
        InputFile(found) if (found := main.find(keyword)) else None
        for keyword in ("InflowFile", "AeroFile", "ServoFile")
    )
    return Model(main, InputFile(main.file("EDFile")), hydrodyn, sea, inflow, aerodyn, servodyn)


def _refuse_other_kinds(main: InputFile) -> None:
    if main.number("CompElast") not in (1, 2):
        raise main.error(
            "CompElast", "only a model that uses ElastoDyn holds the masses of a floating turbine."
        )
    if main.number("CompHydro") != 1:
        raise main.error(
            "CompHydro", "the model does not use HydroDyn, so it has no floating hull to import."
        )
    if main.number("MHK", 0):
        raise main.error("MHK", "a turbine under water is not modelled.")
    if main.number("NRotors", 1) > 1:
        raise main.error("NRotors", "a floater with several rotors is not modelled.")


def _refuse_other_hulls(hydrodyn: InputFile) -> None:
    # Early files of FAST v8 have a flag in place of the switch.
    switch = "HasWAMIT" if hydrodyn.has("HasWAMIT") else "PotMod"
    if not (hydrodyn.flag(switch) if switch == "HasWAMIT" else hydrodyn.number(switch) == 1):
        raise hydrodyn.error(
            switch,
            f"{switch} is {hydrodyn.text(switch)}, so the model has no potential-flow files. moorcast takes "
            "buoyancy, added mass and wave loads from such files, and only drag from members. Compute them "
            "with WAMIT, Nemoh or Capytaine, then set PotMod, PotFile, PtfmVol0 and the members' PropPot.",
        )
    if hydrodyn.number("NBody", 1) > 1:
        raise hydrodyn.error(
            "NBody", "several potential-flow bodies are not modelled. Compute the hull as one."
        )
    if hydrodyn.number("PtfmRefztRot", 0):
        raise hydrodyn.error(
            "PtfmRefztRot", "a turned potential-flow body is not read. Compute it as it lies."
        )
    offset = any(hydrodyn.number(f"PtfmRef{axis}t", 0) for axis in "xy")
    if offset and hydrodyn.number("NBodyMod", 1) == 2:
        raise hydrodyn.error("NBodyMod", "a body computed at the origin and then moved is not read. Use 1.")
