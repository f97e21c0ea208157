"""The keys of a profile."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, Strict, field_validator, model_validator

from deploy.profiles.values import Cores, Directives, FilePath, Lines, Memory, Program, Shell, Walltime, Word

MOST_JOBS = 1000

_ADDRESS = re.compile(r"(tcp|tls)://([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}")
_HIDING_SLURM = re.compile(r"-a|-M|--array|--clusters?[ =]")
_HIDING_PBS = re.compile(r"-J|-t")
_ANY_ADDRESS = ("0.0.0.0", "0", "::")


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class DriverJob(_Table):
    """The job that `moorcast submit` makes. What is left out is as for the workers' jobs."""

    cores: Cores = 2
    memory: Memory = "4GB"
    walltime: Walltime | None = None
    queue: Word | None = None
    directives: Directives | None = None


class BatchProfile(_Table):
    """Workers in the jobs of a batch system. Cores, memory and walltime are those of one job."""

    scheduler: Literal["slurm", "pbs", "torque"]
    cores: Cores
    memory: Memory
    walltime: Walltime
    jobs: Annotated[int, Strict(), Field(ge=1, le=MOST_JOBS)] = 1
    queue: Word | None = None
    account: Word | None = None
    interface: Word | None = None
    host: Word | None = None
    port: Annotated[int, Strict(), Field(ge=1, le=65535)] | None = None
    setup: Shell = ()
    directives: Directives = ()
    skip_directives: Lines = ()
    python: Program | None = None
    shared_directory: FilePath | None = None
    driver: DriverJob = DriverJob()

    @field_validator("host")
    @classmethod
    def _one_address(cls, host: str | None) -> str | None:
        if host in _ANY_ADDRESS or re.search("[^A-Za-z0-9_.-]", host or ""):
            raise ValueError("must be one name or IPv4 address of the driver's machine, without a port")
        return host

    @model_validator(mode="after")
    def _jobs_can_be_followed(self) -> Self:
        hiding = _HIDING_SLURM if self.scheduler == "slurm" else _HIDING_PBS
        for directive in (*self.directives, *(self.driver.directives or ())):
            if hiding.match(directive):
                raise ValueError(
                    f"remove {directive!r} from directives: job arrays and jobs on other clusters cannot be "
                    "supervised. Use `jobs` for more jobs"
                )
        return self


class SchedulerProfile(_Table):
    """A Dask scheduler that is already running."""

    scheduler: Literal["dask"] = "dask"
    address: str
    tls_ca_file: FilePath | None = None
    tls_cert: FilePath | None = None
    tls_key: FilePath | None = None

    @field_validator("address")
    @classmethod
    def _whole_address(cls, address: str) -> str:
        if not _ADDRESS.fullmatch(address := address.strip()):
            raise ValueError('must look like "tls://host:8786" or "tcp://host:8786"')
        return address

    @field_validator("tls_ca_file", "tls_cert", "tls_key")
    @classmethod
    def _existing(cls, path: str | None) -> str | None:
        if path is not None and not Path(path).is_file():
            raise ValueError("must name a file that exists")
        return path

    @model_validator(mode="after")
    def _whole_keys(self) -> Self:
        if self.tls_ca_file or self.tls_cert or self.tls_key:
            if not (self.tls_ca_file and self.tls_cert):
                raise ValueError("TLS needs both tls_ca_file and tls_cert")
            if not self.address.startswith("tls://"):
                raise ValueError("with TLS keys, address must begin with tls://")
        return self
