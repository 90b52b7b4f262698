"""Settings, from DEMOFLUX_* environment variables."""

import math
import os
import re
from contextlib import suppress
from pathlib import Path

from pydantic import Field, field_validator
from pydantic_core import PydanticCustomError
from pydantic_settings import BaseSettings, SettingsConfigDict

from demoflux.schemas.limits import Limits
from demoflux.service.operation.settings import OperationSettings


class Settings(BaseSettings, Limits, OperationSettings):
    model_config = SettingsConfigDict(env_prefix="DEMOFLUX_", env_ignore_empty=True)

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    workers: int = Field(default=1, ge=1)

    concurrency: int | None = Field(default=None, ge=1)
    max_queued_work: float = Field(default=2e10, ge=0)
    max_held_bytes: int = Field(default=500_000_000, gt=0)
    deadline: float = Field(default=300, gt=0, allow_inf_nan=False)
    study_deadline: float = Field(default=3600, gt=0, allow_inf_nan=False)

    study_workers: int | None = Field(default=None, ge=0)
    short_study_work: float = Field(default=5e8, ge=0)
    dask_scheduler: str | None = None
    dask_timeout: float = Field(default=10, gt=0, allow_inf_nan=False)

    @field_validator("dask_scheduler")
    @classmethod
    def _is_an_address(cls, address: str | None) -> str | None:
        if address and not re.fullmatch(r"((tcp|tls|ucx|wss?)://)?[^/\s]+:\d{1,5}", address):
            raise PydanticCustomError("address", "Expected an address such as tcp://127.0.0.1:8786")
        return address

    @property
    def limits(self) -> Limits:
        """The limits alone, which may go to a worker. The settings hold keys."""
        return Limits(**self.model_dump(include=set(Limits.model_fields)))

    @property
    def cores(self) -> int:
        """Each server process's share of them."""
        return max(1, _usable_cores() // self.workers)


def _usable_cores() -> int:
    """A container sees all of its host's cores, whatever its quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return min(cores or 1, math.ceil(quota / period))
    return cores or 1
