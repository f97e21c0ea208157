"""Noticing a user's own file that Python would import in place of one of our packages."""

import sys
from importlib.util import find_spec
from pathlib import Path


def require_our_packages(*names: str) -> None:
    """Raise an ImportError that names the file in the way. That file is never run."""
    # A command is still being imported here, so it cannot yet catch the error itself.
    in_command = sys.argv[:1] == ["-m"] or Path(*sys.argv[:1]).name in ("moorcast", "moorcast.exe")
    for name in (*names, "deploy") if in_command else names:
        origin = getattr(find_spec(name), "origin", None)
        if origin and Path(origin).parent.resolve() != (Path(__file__).parents[1] / name).resolve():
            own = Path(origin).parent if Path(origin).stem == "__init__" else origin
            message = (
                f"{own} hides moorcast's own package {name!r}, because Python finds it first. "
                "Rename it, or work from another folder."
            )
            if in_command:
                print(f"Error: {message}", file=sys.stderr)
                raise SystemExit(2)
            raise ImportError(message)


def search_working_folder_last() -> None:
    """`python -m` searches it first, so that a user's `random.py` or `yaml.py` would hide that library."""
    if (
        sys.path
        and Path(sys.path[0]).resolve() == Path.cwd().resolve() != Path(__file__).parents[1].resolve()
    ):
        sys.path.append(sys.path.pop(0))
