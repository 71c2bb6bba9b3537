"""What the operator sets, through variables that start with `REELPLAN_`."""

import ipaddress
import os
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, HttpUrl, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError
from standardwebhooks import Webhook

from planning.core.options import MAX_THREADS, MAX_TIME_LIMIT

MEGABYTE = 2**20


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Settings(BaseSettings):
    """docs/operations.md describes each. Times are in seconds."""

    model_config = SettingsConfigDict(env_prefix="REELPLAN_", env_ignore_empty=True, hide_input_in_errors=True)

    data_dir: Path = Path("reelplan-data")
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    api_keys: Annotated[list[SecretStr], NoDecode] = []
    workers: int = Field(default=min(4, os.cpu_count() or 1), ge=0, le=256)
    preload: bool = True

    max_body_mb: int = Field(default=64, ge=1)
    max_upload_mb: int = Field(default=32, ge=1)
    max_queue: int = Field(default=1000, ge=1)
    max_time_limit: float = Field(default=MAX_TIME_LIMIT, gt=0, le=MAX_TIME_LIMIT)
    max_threads: int = Field(default=MAX_THREADS, ge=1, le=MAX_THREADS)
    request_memory_mb: int = Field(default=2048, ge=128)
    solve_memory_mb: int = Field(default=4096, ge=128)

    stall_after: float = Field(default=20, ge=2)
    overrun_after: float = Field(default=30, gt=0)
    retention_days: float | None = Field(default=None, gt=0, le=36_500)
    webhook_url: HttpUrl | None = None
    webhook_secret: SecretStr | None = None

    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["json", "text"] | None = None
    access_log: bool = False

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split_keys(cls, keys: object) -> object:
        return [key.strip() for key in keys.split(",") if key.strip()] if isinstance(keys, str) else keys

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.lower()

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: SecretStr | None) -> SecretStr | None:
        try:
            if url and make_url(url.get_secret_value()).get_backend_name() not in ("postgresql", "postgres", "sqlite"):
                raise ValueError("the database must be PostgreSQL or SQLite")
        except ArgumentError:
            raise ValueError("write it as postgresql://user:password@host/database") from None
        return url

    @field_validator("broker_url")
    @classmethod
    def _known_broker(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not url.get_secret_value().startswith(("redis://", "rediss://", "redis+socket://")):
            raise ValueError("write it as redis://:password@host:6379/0")
        return url

    @field_validator("webhook_secret")
    @classmethod
    def _usable_secret(cls, secret: SecretStr | None) -> SecretStr | None:
        try:
            if secret:
                Webhook(secret.get_secret_value())
        except Exception:  # the library's errors share no base
            raise ValueError("write it as whsec_ followed by a key in base64") from None
        return secret

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.broker_url and not self.database_url:
            raise ValueError("REELPLAN_BROKER_URL needs REELPLAN_DATABASE_URL, so that workers find the jobs")
        if self.webhook_url and not self.webhook_secret:
            raise ValueError("REELPLAN_WEBHOOK_URL needs REELPLAN_WEBHOOK_SECRET, to sign with")
        return self

    @property
    def database(self) -> URL:
        if self.database_url is None:
            return URL.create("sqlite", database=str(self.data_dir.resolve() / "reelplan.sqlite"))
        url = make_url(self.database_url.get_secret_value())
        return url.set(drivername="sqlite" if url.get_backend_name() == "sqlite" else "postgresql+psycopg")
