"""One service, set up as an integrator would: under a sub-path, with named keys, and called from another site."""

import re
import socket
from contextlib import closing
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import httpx
import pytest
from playwright.sync_api import sync_playwright
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.service.deployment import ROOT as REPOSITORY
from benchmarks.service.deployment import Deployment
from tests.harness import needs
from tests.harness.fixtures import refusal
from tests.harness.scripted import PROBLEM, plan

ROOT = "/plant/planning"
SITE = "https://mes.test"
KEYS = {"named_keys": "mes:write-51c2", "read_only_keys": "wall:read-9e07"}
PAGE = {"Accept": "text/html"}


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.fixture(scope="module")
def other_site(tmp_path_factory):
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path_factory.mktemp("site"))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://localhost:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def service(tmp_path_factory, other_site):
    folder, origins = tmp_path_factory.mktemp("service"), f"{SITE}, {other_site}"
    with closing(Deployment(folder, workers=0, root_path=f"{ROOT}/", cors_origins=origins, **KEYS)) as service:
        service.start(*(["--host", "::"] if has_ipv6() else []))
        yield service
        assert not re.search("51c2|9e07", service.log.read_text())


def client_of(service, key=None, root=ROOT):
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    return httpx.Client(base_url=service.url + root, headers=headers, trust_env=False)


@pytest.fixture
def mes(service):
    with client_of(service, "write-51c2") as client:
        yield client


def test_counters_are_there_from_the_start(mes):
    samples = [s for family in text_string_to_metric_families(mes.get("/metrics").text) for s in family.samples]
    zero = {(s.name, *sorted(s.labels.values())) for s in samples if s.value == 0}
    assert ("reelplan_jobs_ended_total", "placement", "succeeded") in zero
    assert ("reelplan_jobs_failed_total", "changeover", "overrun") in zero
    assert ("reelplan_solve_seconds_count", "production_plan") in zero


@pytest.mark.parametrize("root", [ROOT, ""], ids=["passed on", "taken off"])
def test_every_address_stays_under_the_sub_path(service, root):
    with client_of(service, "write-51c2", root) as client:
        location = client.post("/v1/jobs", json={"problem": PROBLEM}).headers["location"]
        assert re.fullmatch(rf"{ROOT}/v1/jobs/\w+", location)
        assert client.put("/v1/parts/a%2Fb", json={}).json()["id"] == "a/b"
        assert client.get("/openapi.json").json()["servers"] == [{"url": ROOT}]
        assert client.patch("/v1/jobs").headers["allow"] == "GET, POST"
        assert client.get("/v1/jobs/").headers["location"] == f"{service.url}{ROOT}/v1/jobs"
        links = re.findall(r"""(?:src=|href=|url: )["'](/[^"']+)""", client.get("/docs").text)
    assert len(links) >= 3
    with client_of(service, root="") as stranger:
        assert stranger.get(ROOT).headers["location"] == f"{ROOT}/"
        assert all(link.startswith(ROOT) and stranger.get(link).is_success for link in links)


def test_signing_in_leads_back_to_the_whole_address(service):
    with client_of(service) as person:
        form = person.get("/v1/parts?limit=1&q=a%26b", headers=PAGE, follow_redirects=True)
        assert form.url.path == f"{ROOT}/sign-in"
        answer = person.post("/sign-in", data={"key": "read-9e07", "next": form.url.params["next"]})
        assert answer.headers["location"] == f"{ROOT}/v1/parts?limit=1&q=a%26b"
        assert f"Path={ROOT}/;" in answer.headers["set-cookie"]
        assert person.get("/v1/access").json() == {"name": "wall", "read_only": True, "keys": True}
        refusal(person.put("/v1/parts/p", json={}), 403)
        assert person.post("/sign-out").headers["location"] == f"{ROOT}/sign-in"
        refusal(person.get("/v1/access"), 401)


def test_a_read_only_key_changes_nothing_on_any_route(service):
    with client_of(service, "read-9e07") as wall:
        for path, operations in wall.get("/openapi.json").json()["paths"].items():
            for method in operations:
                refused = wall.request(method, re.sub(r"{\w+}", "x", path)).status_code == 403
                assert refused == (method != "get" and path not in ("/v1/evaluations", "/v1/calibrations")), path
        question = {"problem": PROBLEM, "solution": plan(1).model_dump()}
        assert wall.post("/v1/evaluations", json=question).json()["feasible"]


def test_each_change_is_logged_with_its_keys_name(service, mes):
    before = len(service.logged("change"))
    mes.put("/v1/parts/line%0Abreak", json={})
    mes.put("/v1/parts/refused", json={"size": -1})
    mes.get("/v1/parts")
    job = mes.post("/v1/jobs", json={"problem": PROBLEM}).json()
    lines = [[line.get(name) for name in ("key", "method", "path", "location")] for line in service.logged("change")]
    assert lines[before:] == [
        ["mes", "PUT", "/v1/parts/line%0Abreak", None],
        ["mes", "POST", "/v1/jobs", f"/v1/jobs/{job['id']}"],
    ]


@pytest.mark.parametrize(("origin", "allowed"), [(SITE, True), ("https://other.test", False)])
def test_only_a_configured_site_may_call_from_a_browser(service, origin, allowed):
    headers = {"Origin": origin, "Sec-Fetch-Site": "same-site"}
    asks = {"Access-Control-Request-Method": "PATCH", "Access-Control-Request-Headers": "authorization, if-match"}
    with client_of(service) as browser:
        assert browser.options("/v1/parts/p", headers=headers | asks).is_success == allowed
        unknown = browser.get("/v1/parts", headers=headers)
        assert (unknown.status_code, "access-control-allow-origin" in unknown.headers) == (401, allowed)
        browser.post("/sign-in", data={"key": "write-51c2"})
        answer = browser.put("/v1/parts/p", json={}, headers=headers)
        assert (answer.is_success, "ETag" in answer.headers["access-control-expose-headers"]) == (allowed, True)


def test_large_answers_are_compressed_but_events_never(mes):
    assert mes.get("/openapi.json").headers["content-encoding"] == "gzip"
    assert "content-encoding" not in mes.get("/openapi.json", headers={"Accept-Encoding": "identity"}).headers
    job = mes.post("/v1/jobs", json={"problem": PROBLEM}).json()
    with mes.stream("GET", f"/v1/jobs/{job['id']}/events") as events:
        assert next(events.iter_raw()).startswith(b"event: progress")


@pytest.mark.skipif(not has_ipv6(), reason="this host has no IPv6")
def test_the_ipv6_wildcard_serves_both_families(service):
    for host in ("[::1]", "127.0.0.1"):
        assert httpx.get(f"http://{host}:{service.port}/healthz", trust_env=False).is_success


def test_the_manuals_way_to_follow_a_job_works_from_another_site(service, mes, other_site):
    example = re.search(r"```js\n(.*?)```", (REPOSITORY / "docs/integration.md").read_text("utf-8"), re.S)[1]
    job = mes.post("/v1/jobs", json={"problem": PROBLEM}).json()["id"]
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=needs.chromium())) as browser,
    ):
        page = browser.new_page()
        page.goto(other_site)
        page.add_script_tag(content=f"{example}; var seen = []")
        page.evaluate("(a) => { follow(...a, (job) => seen.push(job.status)) }", [service.url + ROOT, "read-9e07", job])
        page.wait_for_function("seen.length == 1")
        mes.post(f"/v1/jobs/{job}/stop")
        page.wait_for_function("seen.length == 2")
        assert page.evaluate("seen") == ["queued", "cancelled"]

        page.goto(f"{service.url}{ROOT}#/jobs")
        page.fill("#key", "read-9e07")
        with page.expect_navigation():
            page.click("button")
        assert page.url == f"{service.url}{ROOT}/#/jobs"
