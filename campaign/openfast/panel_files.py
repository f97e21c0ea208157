"""The `[floater.hydrodynamics]` table, and copies of the WAMIT files that HydroDyn names."""

import warnings
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import numpy as np

from campaign.openfast.draft import Draft
from campaign.openfast.keywords import InputFile
from campaign.openfast.model import Model
from solvers.arrays import Floats
from solvers.floater.headings import extend_headings, require_full_circle
from solvers.floater.hydrodynamics import Hydrodynamics
from solvers.formats import read_wamit, record_files
from solvers.formats.text import find_file
from uq.reading import InputError

_DRIFT_FILES = {8: "8", 9: "9", 12: "12d"}
# From the weakest assumption about the hull to the strongest.
_SYMMETRIES = ((), ("mirror-xz",), ("mirror-xz", "mirror-yz"), ("axisymmetric",))


def reference_point(hydrodyn: InputFile) -> Floats:
    return np.array([hydrodyn.number(f"PtfmRef{axis}t", 0) for axis in "xyz"])


def write_hydrodynamics(model: Model, draft: Draft) -> None:
    hydrodyn, stem = model.hydrodyn, _stem(model.hydrodyn)
    slow_drift, drift_file = _drift(hydrodyn, stem, draft)
    length, (x, y, z) = hydrodyn.number("WAMITULEN"), reference_point(hydrodyn)
    # Its warnings are given when the study is read back.
    with warnings.catch_warnings(action="ignore"), record_files() as opened:
        hull = read_wamit(
            stem,
            length_scale=length,
            drift=drift_file,  # type: ignore[arg-type]
            qtf=slow_drift == "qtf",
        )
    draft.files |= {Path("hull", f"hull{path.suffix.lower()}"): data for path, data in opened.items()}
    draft.table("floater.hydrodynamics")
    draft.set("wamit", "hull/hull", f"copied from {stem.name}")
    draft.set("hst_includes_weight", False, "as HydroDyn requires")
    draft.set("length_scale", length, "WAMITULEN")
    if x or y or z:
        draft.set("rotation_centre", (x, y, z), "PtfmRefxt, PtfmRefyt and PtfmRefzt")
    draft.set("slow_drift", slow_drift)
    if slow_drift == "newman":
        draft.set("drift_file", drift_file)
    _write_symmetries(hull, draft)
    if hydrodyn.number("SumQTF", 0):
        draft.left_out.append("Sum-frequency wave loads (SumQTF).")


def _stem(hydrodyn: InputFile) -> Path:
    keyword = "WAMITFile" if hydrodyn.has("WAMITFile") else "PotFile"
    named, folder = hydrodyn.text(keyword), hydrodyn.path.parent
    parts = Path(f"{named}.1".replace("\\", "/")).parts
    # A path on another machine is tried by its last parts.
    tails = [parts, parts[-2:], parts[-1:]] if PureWindowsPath(named).root else [parts]
    if found := next(filter(None, (find_file(folder, *tail) for tail in tails)), None):
        return found.with_suffix("")
    raise hydrodyn.error(keyword, f"{keyword} names {named!r}, but there is no file {parts[-1]!r} there.")


def _drift(hydrodyn: InputFile, stem: Path, draft: Draft) -> tuple[str, str]:
    """The study's `slow_drift` and `drift_file`."""
    present = [name for name in _DRIFT_FILES.values() if find_file(stem.parent, f"{stem.name}.{name}")]
    switches = {keyword: int(hydrodyn.number(keyword, 0)) for keyword in ("DiffQTF", "NewmanApp", "MnDrift")}
    keyword = next((keyword for keyword in switches if switches[keyword]), None)
    wanted = _DRIFT_FILES.get(switches[keyword]) if keyword else None
    if wanted in present:
        return "qtf" if keyword == "DiffQTF" else "newman", wanted or ""
    if keyword:
        draft.left_out.append(
            f"The drift loads of {keyword} = {switches[keyword]}, whose file is missing or is not .8, .9 or "
            ".12d."
        )
    if present:
        draft.to_give.append(
            f"A check of the .{present[0]} file. The model does not use it, but the study takes slow drift "
            "from it."
        )
        return "newman", present[0]
    draft.to_give.append(
        "Drift loads (WAMIT's .8, .9 or .12d). The model has none, so offsets and tensions may be far too "
        "low."
    )
    return "none", "none"


def _write_symmetries(hull: Hydrodynamics, draft: Draft) -> None:
    if not (rules := next((rules for rules in _SYMMETRIES if _covers(hull, rules)), _SYMMETRIES[-1])):
        return
    draft.set("extend_headings", rules, "assumed, since the files do not hold every heading")
    lacking = "drift loads" if _covers(replace(hull, drift=None), ()) else "wave loads"
    draft.to_give.append(
        f"The {lacking} for all headings, or a check of floater.hydrodynamics.extend_headings. The missing "
        f"headings are filled in by assuming that the hull is {' and '.join(rules)}."
    )


def _covers(hull: Hydrodynamics, rules: tuple[str, ...]) -> bool:
    """The QTF has the headings of the mean drift, which is its diagonal."""
    try:
        for load in filter(None, (hull.excitation, hull.drift)):
            require_full_circle(extend_headings(load, rules), "")
    except InputError:
        return False
    return True
