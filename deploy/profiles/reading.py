"""Reading a profile, however it was saved."""

import re
from pathlib import Path
from typing import Any

from deploy.profiles.schema import BatchProfile, SchedulerProfile
from uq.reading import InputError, parse_toml, suggest, validated

Profile = BatchProfile | SchedulerProfile

_MOST_BYTES = 100_000
_MODELS: dict[str, type[Profile]] = {
    "slurm": BatchProfile,
    "pbs": BatchProfile,
    "torque": BatchProfile,
    "dask": SchedulerProfile,
}
# The names that SLURM and dask-jobqueue have for our keys.
_SYNONYMS = {
    "partition": "queue",
    "project": "account",
    "time": "walltime",
    "mem": "memory",
    "cpus": "cores",
    "ncpus": "cores",
    "processes": "cores",
    "job_script_prologue": "setup",
    "modules": "setup",
    "job_extra_directives": "directives",
    "job_directives_skip": "skip_directives",
    "shared_temp_directory": "shared_directory",
}
# On the command line an address may have been through Path, which leaves one slash.
_ADDRESS = re.compile(r"(tcp|tls):[/\\]+(.*)")


def load_profile(source: Profile | str | Path) -> Profile:
    """Read and check a cluster profile, which says where the workers come from.

    Args:
        source: The path of a TOML profile (`moorcast cluster init` writes one to edit), the address of a
            running Dask scheduler such as `"tls://host:8786"`, or a profile, which is returned as it is.

    Returns:
        A `BatchProfile` for SLURM, PBS Pro or Torque, or a `SchedulerProfile` for a running scheduler.

    Raises:
        InputError: If the file cannot be read, or a key is unknown, missing or wrong.
    """
    if isinstance(source, Profile):
        return source
    path = Path(source)
    if address := _ADDRESS.fullmatch(str(source)):
        document: dict[str, Any] = {"scheduler": "dask", "address": f"{address[1]}://{address[2]}"}
    else:
        document = parse_toml(_read(path), str(path))
    kind = str(document.get("scheduler", "dask" if "address" in document else "")).strip().lower()
    if kind not in _MODELS:
        fault = f"cannot be {kind[:60]!r}" if kind else "is missing from the top of the file"
        raise InputError(f"{source}: scheduler {fault}. {suggest(kind, _MODELS)}")
    document["scheduler"] = kind
    return validated(
        _MODELS[kind], document, str(source), context={"folder": path.parent}, synonyms=_SYNONYMS
    )


def shipped_profiles() -> list[str]:
    return list(_MODELS)


def shipped_profile(name: str) -> str:
    """The text of a commented profile to start from."""
    if name.lower() not in _MODELS:
        raise InputError(f"there is no profile named {name!r}. {suggest(name, _MODELS)}")
    return Path(__file__).with_name(f"{name.lower()}.toml").read_text(encoding="utf-8")


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"cannot read the profile {path}: {error.strerror}. `moorcast cluster init` writes one to edit."
        ) from None
    if len(data) > _MOST_BYTES:
        raise InputError(
            f"{path} is over {_MOST_BYTES // 1000} kB, which is too large for a cluster profile."
        )
    return data
