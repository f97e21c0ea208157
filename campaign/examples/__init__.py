"""The shipped examples. Each is a folder with a study.toml or system.toml, whose first line describes it."""

from pathlib import Path

ROOT = Path(__file__).parent


def example_names() -> list[str]:
    """List the examples that come with moorcast.

    Returns:
        Their names, with `demo` first and the rest in alphabetical order.
    """
    names = {path.parent.name for pattern in ("study", "system") for path in ROOT.glob(f"*/{pattern}.toml")}
    return sorted(names, key=lambda name: (name != "demo", name))


def example_path(name: str) -> Path | None:
    if name not in example_names():
        return None
    study = ROOT / name / "study.toml"
    return study if study.exists() else study.with_name("system.toml")


def describe_example(name: str) -> str:
    path = example_path(name)
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") if path else ""
