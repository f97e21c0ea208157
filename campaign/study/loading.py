"""From a file on disk, with the user's overrides, to a checked study."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

from campaign.errors import blaming
from campaign.examples import example_names, example_path
from campaign.study.capture import Capture
from campaign.study.document import overridden, read_settings
from campaign.study.files import forward_slashes
from campaign.study.study import Study
from uq.reading import InputError, decode_text, parse_toml, suggest
from uq.reading.keys import Document, parse_overrides

MAX_STUDY_BYTES = 1_000_000

Overrides = Iterable[str] | Mapping[str, object] | None


def load_study(source: str | Path | Study, overrides: Overrides = None) -> Study:
    """Read and check a study: a TOML file, a folder that holds study.toml, or an example's name.

    `overrides` are `key=value` texts, or values by dotted key. A value may be a frozen SciPy distribution,
    and None removes its key.
    """
    changes = parse_overrides(overrides)
    if isinstance(source, Study):
        return source.changed(dict(changes)) if changes else source
    path = find_study(source)
    origin = str(path) if Path(source).exists() and path.is_relative_to(source) else f"example {source}"
    origin += " (with its overrides)" if changes else ""
    default_name = path.absolute().parent.name if path.stem == "study" else path.stem
    document = overridden({"name": default_name[:80] or "study"} | _read_document(path), changes)
    settings, _ = read_settings(document, origin)
    typed = {
        str(value).rpartition(":")[0] if key == "response.function" else str(value) for key, value in changes
    }
    capture = Capture(document, path.parent, typed)
    with blaming(origin):
        capture.collect(settings)
    study = Study(capture.document, capture.files, origin)
    study.verify()
    return study


def find_study(source: str | Path) -> Path:
    path = Path(source)
    for candidate in (path, path / "study.toml"):
        if candidate.is_file():
            return candidate
    if example := example_path(str(source)):
        return example
    if path.is_dir():
        raise InputError(f"the folder {path} holds no study.toml. Name the study's file.")
    near = [str(other) for other in path.parent.glob("*.toml")]
    raise InputError(
        f"{source} is neither a file nor an example. {suggest(str(source), [*near, *example_names()])}"
    )


def _read_document(path: Path) -> Document:
    if path.stat().st_size > MAX_STUDY_BYTES:
        raise InputError(f"{path} is over 1 MB, the limit for a study file. Check that it is the right file.")
    data = path.read_bytes()
    document = parse_toml(forward_slashes(decode_text(data, str(path))), str(path))
    if "parts" in document and "method" not in document:
        raise InputError(f"{path} is a system file, not a study. Use `moorcast system` on it.")
    if not str(document).isascii() and b"\0" not in data and data.decode(errors="ignore").encode() != data:
        message = f"{path} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8."
        warnings.warn(message, stacklevel=1)
    return document
