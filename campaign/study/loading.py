"""Loading a study from its file, with the user's overrides."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from campaign.errors import errors_located_in
from campaign.examples import example_names, example_path
from campaign.study.capture import Capture
from campaign.study.consistency import warn
from campaign.study.document import overridden, read_settings
from campaign.study.files import forward_slashes
from campaign.study.study import Study
from campaign.study.warning_log import WarningLog
from uq.reading import InputError, decode_text, parse_toml, suggest
from uq.reading.keys import Document, parse_overrides

MAX_STUDY_BYTES = 1_000_000

Overrides = Iterable[str] | Mapping[str, object] | None


def load_study(source: str | Path | Study, overrides: Overrides = None) -> Study:
    """Read a study and every file that it names, and check them.

    Args:
        source: A TOML file, a folder that holds `study.toml`, the name of an example, or a loaded study.
        overrides: Values that replace those of the file, as `"key=value"` strings or as a mapping by dotted
            key. Units are SI and degrees. In a mapping, a value may be a frozen SciPy distribution, and None
            removes its key.

    Returns:
        The checked study.

    Raises:
        InputError: If a file is missing or unreadable, or a value is not valid. The message names the key.

    Examples:
        >>> import moorcast
        >>> study = moorcast.load_study("demo", {"method.samples": 500})
        >>> study.method.name, study.method.samples
        ('screened', 500)
        >>> len(study.mooring.lines), study.mooring.depth
        (4, 1316.0)
    """
    changes = parse_overrides(overrides)
    if isinstance(source, Study):
        return source.changed(dict(changes)) if changes else source
    path = find_study(source)
    origin = str(path) if Path(source).exists() and path.is_relative_to(source) else f"example {source}"
    origin += " (with its overrides)" if changes else ""
    default_name = path.absolute().parent.name if path.stem == "study" else path.stem
    log = WarningLog()
    with log.recording():
        document = overridden({"name": default_name[:80] or "study"} | _read_document(path), changes)
    settings, _ = read_settings(document, origin)
    typed = {
        str(item).rpartition(":")[0] if key == "response.function" else str(item)
        for key, value in changes
        for item in (value if isinstance(value, list | tuple) else [value])
    }
    capture = Capture(document, path.parent, typed)
    with log.recording(), errors_located_in(origin):
        capture.collect(settings)
    study = Study(capture.document, capture.files, origin)
    study.warning_log = log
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
        warn(f"{path} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.")
    return document
