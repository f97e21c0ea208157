"""Writing an example out as the user's own, editable copy."""

import re
from pathlib import Path

from campaign.examples import ROOT, example_names, example_path
from uq.reading import InputError, suggest

_SHARED_PATH = re.compile(r'"\.\./([\w./-]+)"')


def init_example(name: str, directory: str | Path) -> list[Path]:
    """Copy an example and its input files into a folder, as a starting point for a study of your own.

    Args:
        name: One of `example_names()`.
        directory: The folder to write to. It is created if it does not exist.

    Returns:
        The files that were written, with the study or system file first.

    Raises:
        InputError: If there is no such example, or if any of the files exists. Nothing is then written.
    """
    main, directory = example_path(name), Path(directory)
    if main is None:
        raise InputError(f"there is no example {name!r}. {suggest(name, example_names())}")
    files = {directory / relative: data for relative, data in _contents(main).items()}
    write_new_files(files)
    return list(files)


def write_new_files(files: dict[Path, bytes]) -> None:
    """Write all the files, or none if any of them exists."""
    for path in files:
        if path.exists() or path.is_symlink():
            raise InputError(f"{path} exists already, and is left as it is. Name another folder.")
        for folder in path.parents:
            if folder.exists() and not folder.is_dir():
                raise InputError(f"{folder} is a file, not a folder. Name another folder.")
    for path, data in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(data)


def _contents(main: Path) -> dict[Path, bytes]:
    """The files to write. Inputs that examples share are copied too, and their paths are rewritten."""
    contents = {path.relative_to(main.parent): path.read_bytes() for path in (main, *_files(main.parent))}

    def bring_in(match: re.Match[str]) -> str:
        shared = ROOT / match[1]
        if shared.is_file():
            contents[Path(shared.name)] = shared.read_bytes()
            return f'"{shared.name}"'
        for path in _files(shared.parent):
            if path.suffix != ".toml":
                contents["hull" / path.relative_to(shared.parent)] = path.read_bytes()
        return f'"hull/{shared.name}"'

    for path in [path for path in contents if path.suffix == ".toml"]:
        contents[path] = _SHARED_PATH.sub(bring_in, contents[path].decode()).encode()
    return contents


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
