"""The keys of a profile."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, Strict, field_validator, model_validator

from deploy.profiles.values import (
    Cores,
    Directives,
    FilePath,
    Lines,
    Memory,
    Program,
    Shell,
    Walltime,
    Word,
    slurm_option,
)
from uq.reading.validation import RuleError

MOST_JOBS = 1000
MOST_NODES = 1000

_ADDRESS = re.compile(r"(tcp|tls)://([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}")
_HIDING_SLURM = re.compile(r"-a|--array")
_HIDING_PBS = re.compile(r"-J|-t")
_ANY_ADDRESS = ("0.0.0.0", "0", "::")


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class DriverJob(_Section):
    """The job that `moorcast submit` makes. It runs the campaign's driver.

    Args:
        cores: The number of cores.
        memory: The memory of the whole job, with its unit.
        walltime: The time limit of one job. By default that of the workers' jobs.
        queue: The queue or partition. By default that of the workers' jobs.
        directives: Further options for the batch system. By default those of the workers' jobs.
    """

    cores: Cores = 2
    memory: Memory = "4GB"
    walltime: Walltime | None = None
    queue: Word | None = None
    directives: Directives | None = None


class BatchProfile(_Section):
    """Workers in the jobs of a batch system.

    Args:
        scheduler: The batch system.
        cores: The cores of one job on each of its nodes. Each runs one worker process.
        memory: The memory of one job on each of its nodes, with its unit, such as `"64GB"`.
        walltime: The time limit of one job, such as `"04:00:00"` or `"4h"`.
        jobs: The largest number of jobs to have queued or running at once, not counting the replacement
            of a job that is near its walltime.
        nodes: The number of nodes in one job.
        queue: The queue or partition.
        account: The account or project to charge.
        interface: The network interface between the driver and its jobs, such as `"ib0"`.
        host: The name or IPv4 address at which jobs reach the driver. By default that of `interface`, or
            else the driver's host name.
        port: The port on which the driver listens. By default any free one.
        setup: Shell lines that run first in every job.
        directives: Further `#SBATCH` or `#PBS` options.
        skip_directives: A generated directive is left out if it contains one of these texts.
        python: The Python that jobs run. By default the driver's own.
        shared_directory: A folder that jobs can see, for scripts, logs and temporary keys. By default the
            campaign's `logs` folder.
        driver: The driver's own job, for `moorcast submit`.
    """

    scheduler: Literal["slurm", "pbs", "torque"]
    cores: Cores
    memory: Memory
    walltime: Walltime
    jobs: Annotated[int, Strict(), Field(ge=1, le=MOST_JOBS)] = 1
    nodes: Annotated[int, Strict(), Field(ge=1, le=MOST_NODES)] = 1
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
            raise RuleError("must be one name or IPv4 address of the driver's machine, without a port")
        return host

    @model_validator(mode="after")
    def _jobs_can_be_followed(self) -> Self:
        hiding = _HIDING_SLURM if self.scheduler == "slurm" else _HIDING_PBS
        for directive in (*self.directives, *(self.driver.directives or ())):
            if hiding.match(directive):
                raise ValueError(
                    f"remove {directive!r} from directives: job arrays cannot be supervised. "
                    "Use `jobs` for more jobs"
                )
            clusters = slurm_option([directive], "--clusters?", "-M") if self.scheduler == "slurm" else []
            if any("," in name or name == "all" for name in clusters):
                raise ValueError(f"name one cluster in {directive!r}: a campaign's jobs must all go to one")
        return self


class SchedulerProfile(_Section):
    """A Dask scheduler that is already running.

    Args:
        scheduler: Always `"dask"`.
        address: The scheduler's address, such as `"tls://host:8786"`.
        tls_ca_file: The certificate of the authority that signed the scheduler's certificate.
        tls_cert: The client's certificate.
        tls_key: The client's private key, if it is not in `tls_cert`.
    """

    scheduler: Literal["dask"] = "dask"
    address: str
    tls_ca_file: FilePath | None = None
    tls_cert: FilePath | None = None
    tls_key: FilePath | None = None

    @field_validator("address")
    @classmethod
    def _whole_address(cls, address: str) -> str:
        if not _ADDRESS.fullmatch(address := address.strip()):
            raise RuleError('must look like "tls://host:8786" or "tcp://host:8786"')
        return address

    @field_validator("tls_ca_file", "tls_cert", "tls_key")
    @classmethod
    def _existing(cls, path: str | None) -> str | None:
        if path is not None and not Path(path).is_file():
            raise RuleError("must name a file that exists")
        return path

    @model_validator(mode="after")
    def _whole_keys(self) -> Self:
        if self.tls_ca_file or self.tls_cert or self.tls_key:
            if not (self.tls_ca_file and self.tls_cert):
                raise ValueError("TLS needs both tls_ca_file and tls_cert")
            if not self.address.startswith("tls://"):
                raise ValueError("with TLS keys, address must begin with tls://")
        return self
