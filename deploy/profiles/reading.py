"""Reading a profile, however it was saved."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from deploy.profiles.problems import describe_problems, suggest
from deploy.profiles.schema import BatchProfile, SchedulerProfile
from uq.reading import InputError

Profile = BatchProfile | SchedulerProfile

_MOST_BYTES = 100_000
_MODELS: dict[str, type[Profile]] = {
    "slurm": BatchProfile,
    "pbs": BatchProfile,
    "torque": BatchProfile,
    "dask": SchedulerProfile,
}
# On the command line an address may have been through Path, which leaves one slash.
_ADDRESS = re.compile(r"(tcp|tls):[/\\]+(.*)")


def load_profile(source: Profile | str | Path) -> Profile:
    """A validated profile, from a TOML file or from a running scheduler's address."""
    if isinstance(source, Profile):
        return source
    path = Path(source)
    if address := _ADDRESS.fullmatch(str(source)):
        document: dict[str, Any] = {"scheduler": "dask", "address": f"{address[1]}://{address[2]}"}
    else:
        document = _parse(_read(path), path)
    kind = str(document.get("scheduler", "dask" if "address" in document else "")).strip().lower()
    if kind not in _MODELS:
        fault = f"cannot be {kind[:60]!r}" if kind else "is missing from the top of the file"
        raise InputError(f"{source}: scheduler {fault}. {suggest(kind, _MODELS)}")
    try:
        return _MODELS[kind].model_validate(document | {"scheduler": kind}, context={"folder": path.parent})
    except ValidationError as error:
        problems = describe_problems(error, _MODELS[kind])
    raise InputError(f"{source}:" + (" " if len(problems) == 1 else "\n  ") + "\n  ".join(problems))


def shipped_profiles() -> list[str]:
    return list(_MODELS)


def shipped_profile(name: str) -> str:
    """The text of a commented profile to start from."""
    if name.lower() not in _MODELS:
        raise InputError(f"there is no profile named {name!r}. {suggest(name, _MODELS)}")
    return Path(__file__).with_name(f"{name.lower()}.toml").read_text(encoding="utf-8")


def _read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"cannot read the profile {path}: {error.strerror}. `moorcast cluster init` writes one to edit."
        ) from None
    if len(data) > _MOST_BYTES:
        raise InputError(f"{path} is over {_MOST_BYTES // 1000} kB, so it is no cluster profile.")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    # A carriage return left in a set-up line would reach the shell.
    return re.sub("[\ufeff\u200b\x1a]", "", re.sub(r"\r*\n|\r", "\n", text)).replace("\xa0", " ")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(b"\0"), "utf-8")


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        hint = f' The line reads: {line[:120]}\nPut text between straight quotes (").' if line else ""
        raise InputError(f"{path} is not valid TOML: {error}.{hint}") from None
