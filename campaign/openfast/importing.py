"""From an OpenFAST model to a folder that holds a study and its input files."""

from dataclasses import dataclass
from pathlib import Path

from campaign.examples.copying import write_new_files
from campaign.openfast.draft import Draft
from campaign.openfast.hull import write_floater
from campaign.openfast.lines import write_mooring
from campaign.openfast.model import read_model
from campaign.openfast.rotor import write_turbine
from campaign.openfast.weather import write_site, write_weather
from campaign.study import load_study
from uq.reading import InputError

_LONGEST_NAME = 80


@dataclass(frozen=True)
class ImportedStudy:
    """What `import_openfast` wrote. The study's first comments repeat the two lists.

    Args:
        study: The path of `study.toml`.
        files: Every file that was written, with the study first.
        mass: The mass of the whole floating system, in kg.
        left_out: What the model holds and the study does not, each as a sentence.
        to_give: What the user must still give or confirm, each as a sentence.
        warnings: The warnings that reading the study raises.
    """

    study: Path
    files: tuple[Path, ...]
    mass: float
    left_out: tuple[str, ...]
    to_give: tuple[str, ...]
    warnings: tuple[str, ...]


def import_openfast(
    model: str | Path, out: str | Path, *, mooring: str | Path | None = None
) -> ImportedStudy:
    """Write a commented study from a model of FAST v8 or OpenFAST, with copies of the files that it needs.

    Args:
        model: The model's main `.fst` file.
        out: The folder to write to. It is created if it does not exist.
        mooring: A MoorDyn or MAP++ file to use in place of the one that the model names.

    Returns:
        The files that were written, what was left out, and what the user must still give.

    Raises:
        InputError: If the model cannot be read or has no potential-flow files, or if any of the files to be
            written exists. Nothing is then written. Also if the study that was written needs a correction.
    """
    path, study, draft = Path(model), Path(out) / "study.toml", Draft()
    source = read_model(path)
    draft.set("name", "".join(filter(str.isprintable, path.stem))[:_LONGEST_NAME].strip() or "study")
    write_site(source, draft)
    whole, has_drag = write_floater(source, draft)
    write_turbine(source, draft)
    write_mooring(source, Path(mooring) if mooring else None, draft)
    write_weather(source, has_drag, draft)
    draft.table(
        "method", 'With a climate, "guided" or "subset" reaches small probabilities in few simulations.'
    )
    draft.set("name", "monte-carlo")
    files = {study: draft.text(f"Imported from {path.name}.").encode()}
    files |= {study.parent / name: data for name, data in draft.files.items()}
    write_new_files(files)
    try:
        warnings = load_study(study).warnings
    except InputError as error:
        raise InputError(f"the study was written, but needs a correction. {error}") from None
    return ImportedStudy(
        study, tuple(files), whole.mass, tuple(draft.left_out), tuple(draft.to_give), warnings
    )
