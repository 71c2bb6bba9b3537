"""The pages' plain functions, called in the browser."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest


@pytest.fixture
def call(page, service):
    page.goto(f"{service.url}/healthz")  # any page of the service may import them
    script = "async ([module, name, given]) => (await import(`./assets/${module}.js`))[name](...given)"
    return lambda module, name, *given: page.evaluate(script, [module, name, list(given)])


def test_edits_are_merged_row_by_row(call):
    def merge(*versions):
        return call("core/merge", "merge", *versions)

    a, b, c = ({"id": name, "time": 1} for name in "abc")
    slow_a, slower_a = a | {"time": 2}, a | {"time": 3}
    assert merge([a, b], [slow_a, b], [a, c]) == {"value": [slow_a, c], "clashes": []}
    assert merge([a, b], [b, a], [slow_a, b, c]) == {"value": [b, slow_a, c], "clashes": []}
    assert merge(["mon"], ["mon", "tue"], ["wed"]) == {"value": ["tue", "wed"], "clashes": []}
    assert merge([a, b], [b, slow_a], [slower_a, b])["clashes"] == [{"steps": [1, "time"], "theirs": 3}]
    assert merge([a, b], [slow_a, b], [b]) == {"value": [slow_a, b], "clashes": [{"steps": [], "theirs": [b]}]}


def test_files_are_paired_by_name(call):
    names = {
        "sensor-top-pos.csv": ("sensor", "file"),
        "BOM_Sensor.xlsx": ("sensor", "bom"),
        "sensor_v2.pos": ("sensor_v2", "file"),
        "Pick Place for Motor driver.txt": ("Motor driver", "file"),
        "boards/relay/bom.csv": ("relay", "bom"),
        "boards/relay/positions.csv": ("relay", "file"),
        "top-cover.pos": ("top-cover", "file"),
        "a/fan.pos": ("fan a", "file"),
        "b/fan.pos": ("fan b", "file"),
        "b/fan-bom.csv": ("fan b", "bom"),
        "bomber.mnt": ("bomber", "file"),
    }
    rows = call("boards/pairing", "paired", [], [{"name": name} for name in names])
    assert {row["file"]["name"]: (row["board"], row["role"]) for row in rows} == names


def test_a_typed_time_is_that_of_the_factorys_zone(call):
    for zone in ("Europe/Berlin", "America/New_York", "Asia/Kolkata", "Australia/Lord_Howe"):
        for local in ("2027-03-28T01:30", "2027-03-28T03:30", "2027-03-14T06:00", "2027-11-07T00:00"):
            moment = datetime.fromisoformat(local).replace(tzinfo=ZoneInfo(zone)).timestamp() * 1000
            assert call("core/time", "fromLocal", local, zone) == moment
            assert call("core/time", "toLocal", moment, zone) == local


def test_a_moment_shows_the_same_minute_as_in_the_api(call):
    assert call("plan/timeline", "momentText", {"starts_at": "2027-03-01T16:00:00+01:00"}, 59.6).endswith("16:01")
