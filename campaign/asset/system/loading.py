"""From a system file on disk to checked settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from campaign.asset.system.schema import FORMAT, SystemSettings
from campaign.examples import example_path
from campaign.study.files import forward_slashes
from uq.reading import InputError, decode_text, parse_toml, suggest, validated
from uq.reading.keys import Document, assign, parse_overrides

MAX_BYTES = 2_000_000


@dataclass(frozen=True)
class SystemFile:
    """A system file that has been read and checked, as `load_system` returns it.

    Args:
        path: The file. The folders of campaigns that it names are relative to it.
        settings: Its parts, moorings, blocks and service life.
    """

    path: Path
    settings: SystemSettings


def load_system(
    source: str | Path, overrides: Iterable[str] | Mapping[str, object] | None = None
) -> SystemFile:
    """Read and check a system file.

    Args:
        source: A TOML file, a folder that holds system.toml, or the name of an example.
        overrides: Changes to the file, as `key=value` texts or as values by dotted key.

    Returns:
        The system, for `assess_system`.

    Raises:
        InputError: If the file is missing or is not a valid system file.
    """
    path = _find(source)
    document = _read(path)
    if "method" in document:
        raise InputError(f"{source} is a study, not a system file. Use `moorcast run` on it.")
    for key, value in parse_overrides(overrides):
        assign(document, key, value)
    version = document.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(f"{path} has format {version}, and this moorcast reads {FORMAT}. Upgrade moorcast.")
    return SystemFile(path, validated(SystemSettings, document, str(path)))


def is_system(source: str | Path) -> bool:
    """Whether a command's argument names a system file rather than a study."""
    if Path(source, "study.toml").is_file():
        return False
    try:
        document = _read(_find(source))
    except InputError:
        return False
    return "method" not in document and not document.keys().isdisjoint({"parts", "moorings", "blocks"})


def _find(source: str | Path) -> Path:
    path = Path(source)
    for candidate in (path, path / "system.toml", example_path(str(source))):
        if candidate is not None and candidate.is_file():
            return candidate
    if path.is_dir():
        raise InputError(f"the folder {path} holds no system.toml. Name the system's file.")
    near = [*map(str, path.parent.glob("*.toml")), "substation"]
    raise InputError(f"{source} is neither a file nor an example. {suggest(str(source), near)}")


def _read(path: Path) -> Document:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path} is over 2 MB, the limit for a system file. Check that it is the right file."
        )
    return parse_toml(forward_slashes(decode_text(path.read_bytes(), str(path))), str(path))
