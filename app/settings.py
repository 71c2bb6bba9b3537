"""What the operator sets, through variables that start with `REELPLAN_`."""

import base64
import ipaddress
import os
import re
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, HttpUrl, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from sqlalchemy import URL
from standardwebhooks import Webhook

from app.addresses import broker_of, database_of
from planning.core.options import MAX_THREADS, MAX_TIME_LIMIT

MEGABYTE = 2**20
WEBHOOK_SECRET_BYTES = 24
"""The least that the Standard Webhooks specification allows."""

_NAMED_KEY = re.compile(r"([\w.@-]{1,64}):(\S.*)")
_ORIGIN = re.compile(r"\*|(https?)://([^/\s*]+?)(?::(\d+))?/?")


class Key(NamedTuple):
    name: str
    secret: SecretStr
    read_only: bool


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
    workers: int = Field(default=min(4, os.cpu_count() or 1), ge=0, le=256)
    preload: bool = True

    api_keys: Annotated[list[SecretStr], NoDecode] = []
    named_keys: Annotated[list[SecretStr], NoDecode] = []
    read_only_keys: Annotated[list[SecretStr], NoDecode] = []
    cors_origins: Annotated[list[str], NoDecode] = []
    root_path: str = ""

    max_body_mb: int = Field(default=64, ge=1)
    max_upload_mb: int = Field(default=32, ge=1)
    max_queue: int = Field(default=1000, ge=1)
    max_time_limit: float = Field(default=MAX_TIME_LIMIT, gt=0, le=MAX_TIME_LIMIT)
    max_threads: int = Field(default=MAX_THREADS, ge=1, le=MAX_THREADS)
    request_memory_mb: int = Field(default=2048, ge=128)
    request_seconds: float = Field(default=300, gt=0, le=86_400)
    solve_memory_mb: int = Field(default=4096, ge=128)

    stall_after: float = Field(default=20, ge=2)
    overrun_after: float = Field(default=30, gt=0)
    retention_days: float | None = Field(default=None, gt=0, le=36_500)
    webhook_url: HttpUrl | None = None
    webhook_secret: SecretStr | None = None

    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["json", "text"] | None = None
    access_log: bool = False

    @field_validator("api_keys", "named_keys", "read_only_keys", "cors_origins", mode="before")
    @classmethod
    def _split(cls, given: object) -> object:
        return [item.strip() for item in given.split(",") if item.strip()] if isinstance(given, str) else given

    @field_validator("named_keys", "read_only_keys")
    @classmethod
    def _with_names(cls, keys: list[SecretStr]) -> list[SecretStr]:
        if not all(_NAMED_KEY.fullmatch(key.get_secret_value()) for key in keys):
            raise ValueError("write each as name:key, with a name of letters, digits and . _ @ -")
        return keys

    @field_validator("cors_origins")
    @classmethod
    def _as_browsers_send_them(cls, origins: list[str]) -> list[str]:
        return [_origin(origin) for origin in origins]

    @field_validator("root_path")
    @classmethod
    def _plain_path(cls, path: str) -> str:
        path = f"/{path.strip('/')}".rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
            raise ValueError("write it as /planning, with letters, digits and . _ ~ -")
        if path in ("/v1", "/docs", "/assets"):
            raise ValueError("the service has such a path of its own; choose another")
        return path

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.lower()

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: SecretStr | None) -> SecretStr | None:
        if url:
            database_of(url.get_secret_value())
        return url

    @field_validator("broker_url")
    @classmethod
    def _known_broker(cls, url: SecretStr | None) -> SecretStr | None:
        if url:
            broker_of(url.get_secret_value())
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
        if "*" in self.cors_origins and not self.keys:
            raise ValueError("REELPLAN_CORS_ORIGINS=* needs keys, or any site could read from the service")
        writing = {key.secret for key in self.keys if not key.read_only}
        if both := [key.name for key in self.keys if key.read_only and key.secret in writing]:
            raise ValueError(f"the read-only key {both[0]} is also among the keys that may write")
        return self

    @property
    def database(self) -> URL:
        if self.database_url is None:
            return URL.create("sqlite", database=str(self.data_dir.resolve() / "reelplan.sqlite"))
        return database_of(self.database_url.get_secret_value())

    @property
    def keys(self) -> list[Key]:
        keys = [_named(key, read_only=False) for key in self.named_keys]
        keys += [_named(key, read_only=True) for key in self.read_only_keys]
        return keys + [Key(f"key-{number}", key, False) for number, key in enumerate(self.api_keys, 1)]

    @property
    def warnings(self) -> list[str]:
        """What is unwise, but works."""
        if self.webhook_secret is None:
            return []
        length = len(base64.b64decode(self.webhook_secret.get_secret_value().removeprefix("whsec_") + "=="))
        advice = "make one with `echo whsec_$(openssl rand -base64 32)`"
        short = f"REELPLAN_WEBHOOK_SECRET is under {WEBHOOK_SECRET_BYTES} bytes, so calls could be forged; {advice}"
        return [short] if length < WEBHOOK_SECRET_BYTES else []


def _named(entry: SecretStr, read_only: bool) -> Key:
    name, _, secret = entry.get_secret_value().partition(":")
    return Key(name, SecretStr(secret), read_only)


def _origin(given: str) -> str:
    if (found := _ORIGIN.fullmatch(given.lower())) is None:
        raise ValueError("write each as https://mes.example.com or http://10.0.0.5:3000, without a path")
    scheme, host, port = found.groups()
    usual = (scheme, port) in (("http", "80"), ("https", "443"))
    return f"{scheme}://{host}" if usual else found[0].rstrip("/")
