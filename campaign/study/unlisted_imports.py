"""Finding the user's modules that a response function imports, and that the study does not hold."""

import ast
from collections.abc import Iterator, Mapping
from pathlib import Path

_ENDINGS = (".py", "/__init__.py")


def unlisted_imports(held: Mapping[Path, bytes], folder: Path) -> Iterator[str]:
    """A warning for each such module. `folder` is the study's. No code is run."""
    known = {path.resolve() for path in held}
    for path, source in held.items():
        for module in _imported(source) if path.suffix.lower() == ".py" else ():
            for found in (base / f"{module}{end}" for base in (path.parent, folder) for end in _ENDINGS):
                if found.is_file() and found.stat().st_size and found.resolve() not in known:
                    known.add(found.resolve())
                    name = found.relative_to(folder) if found.is_relative_to(folder) else found
                    yield (
                        f"{path.name} imports {name.as_posix()}, which response.files does not list. It is "
                        "not kept with the results, so a change to it would go unnoticed on resuming. "
                        "Add it to response.files."
                    )


def _imported(source: bytes) -> Iterator[str]:
    """Everything that may be a module, as a relative path without its ending."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return  # Loading the function reports it.
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names = [node.module or "", *(f"{node.module or ''}.{alias.name}" for alias in node.names)]
        yield from (name.strip(".").replace(".", "/") for name in names if name and "*" not in name)
