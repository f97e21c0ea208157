"""Reading a climate file."""

from pathlib import Path

from uq.metocean.climate import Climate
from uq.reading import InputError, parse_toml, read_bytes, validated

FORMAT = 1


def parse_climate(data: bytes | str, source: str) -> Climate:
    """Read a climate from the contents of a climate file.

    Args:
        data: The TOML text, or its bytes.
        source: The name of the file, for error messages.

    Returns:
        The climate.

    Raises:
        InputError: If the text is not a valid climate.
    """
    document = parse_toml(data, source)
    version = document.get("format")
    if "hs" not in document and version in (None, FORMAT):
        raise InputError(f"{source} is not a climate: it has no [hs]. `moorcast metocean fit` writes one.")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"{source} has format {version}, and this release reads {FORMAT}. Upgrade moorcast.")
    return validated(Climate, document, source)


def load_climate(path: str | Path) -> Climate:
    """Read a climate file, such as `moorcast metocean fit` writes.

    Args:
        path: The TOML file.

    Returns:
        The climate.

    Raises:
        InputError: If the file cannot be read or is not a valid climate.
    """
    return parse_climate(read_bytes(path), str(path))
