"""Reads the URLs of the database and the broker. No error repeats any part of one, which may be a password."""

import re
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, unquote, urlencode

from sqlalchemy import URL, make_url

_HOST = r"(?:\[[^\]@/]+\]|[^:,@/?\[\]]*)(?::\d{1,5})?"
# The password ends at the first `@` after which the rest makes sense, so it needs no percent-encoding.
_URL = re.compile(
    rf"(?P<scheme>[\w+]+)://(?:(?P<user>[^:/?]*)(?::(?P<password>.*?))?@)?"
    rf"(?P<hosts>{_HOST}(?:,{_HOST})*)(?:/(?P<path>[^@?]*))?(?:\?(?P<query>\w+=.*)?)?"
)
_DATABASE_FORM = "write it as postgresql://user:password@host/database"
_BROKER_FORM = "write it as redis://:password@host:6379/0, or with rediss://, sentinel:// or sentinel+tls://"
_BROKER_SCHEMES = ("redis", "rediss", "sentinel", "sentinel+tls")


class _Address(NamedTuple):
    scheme: str
    user: str | None
    password: str | None
    hosts: list[str]
    path: str
    query: list[tuple[str, str]]


class Broker(NamedTuple):
    """As Celery takes it."""

    urls: list[str]
    transport_options: dict[str, Any]


def database_of(url: str) -> URL:
    if re.match(r"sqlite(\+\w+)?:///", url):
        if (file := make_url(url)).database in (None, "", ":memory:"):
            raise ValueError("SQLite needs a file, which the service's processes share")
        return file.set(drivername="sqlite")
    address = _address(url, _DATABASE_FORM)
    if address.scheme.partition("+")[0] not in ("postgresql", "postgres"):
        raise ValueError("the database must be PostgreSQL or SQLite")
    hosts, ports = zip(*map(_host_and_port, address.hosts), strict=True)
    found = URL.create("postgresql+psycopg", address.user, address.password, database=address.path or None)
    if len(hosts) == 1:
        return found.set(host=hosts[0] or None, port=ports[0]).update_query_pairs(address.query)
    several = {"host": ",".join(hosts), "port": ",".join(str(port or 5432) for port in ports)}
    return found.set(query=several | {"target_session_attrs": "read-write"}).update_query_pairs(address.query)


def broker_of(url: str) -> Broker:
    """Several hosts stand with commas between them, or as in Celery as whole URLs with semicolons."""
    if url.startswith("redis+socket://"):
        return Broker([url], {})
    addresses = [_address(each, _BROKER_FORM) for each in re.split(r";(?=[\w+]+://)", url)]
    if any(each.scheme not in _BROKER_SCHEMES or not re.fullmatch(r"\d*/?", each.path) for each in addresses):
        raise ValueError(_BROKER_FORM)
    scheme, query = addresses[0].scheme, {name: value for each in addresses for name, value in each.query}
    tls = _tls(query) if scheme in ("rediss", "sentinel+tls") else {}
    options = _sentinel_options(query, tls) if scheme.startswith("sentinel") else {}
    ending = "?" + urlencode(query | tls)
    return Broker([start + ending.rstrip("?") for each in addresses for start in _urls(each)], options)


def _address(url: str, form: str) -> _Address:
    if (found := _URL.fullmatch(url.strip())) is None:
        raise ValueError(form)
    user, password, path = (found[name] and unquote(found[name]) for name in ("user", "password", "path"))
    hosts = found["hosts"].split(",")
    if any((port or 0) > 65_535 for _, port in map(_host_and_port, hosts)):
        raise ValueError("a port is at most 65535")
    return _Address(found["scheme"], user, password, hosts, path or "", parse_qsl(found["query"] or ""))


def _host_and_port(text: str) -> tuple[str, int | None]:
    host, colon, port = text.rpartition(":")
    if not (colon and port.isdigit()):
        host, port = text, ""
    return unquote(host.strip("[]")), int(port) if port else None


def _urls(address: _Address) -> list[str]:
    user, password = (quote(text or "", safe="") for text in (address.user, address.password))
    start = address.scheme.removesuffix("+tls") + "://" + (f"{user}:{password}@" if user or password else "")
    return [f"{start}{host}/{address.path.rstrip('/')}" for host in address.hosts]


def _tls(query: dict[str, str]) -> dict[str, Any]:
    """Left to itself, kombu verifies nothing, also where `ssl_cert_reqs` is misspelt."""
    demand = query.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        raise ValueError("ssl_cert_reqs is `required`, or `none` to trust any certificate")
    names_host = demand != "none" and query.get("ssl_check_hostname", "").lower() != "false"
    given = {name: value for name, value in query.items() if name.startswith("ssl_")}
    return given | {"ssl_cert_reqs": demand, "ssl_check_hostname": names_host}


def _sentinel_options(query: dict[str, str], tls: dict[str, Any]) -> dict[str, Any]:
    """Takes Sentinel's own parameters out of the query."""
    if "master_name" not in query:
        raise ValueError("name the master, as in sentinel://:password@host1:26379,host2:26379/0?master_name=mymaster")
    sentinels = {name: query.pop(f"sentinel_{name}", None) for name in ("username", "password")}
    return {"master_name": query.pop("master_name"), "sentinel_kwargs": sentinels | tls | {"ssl": bool(tls)}}
