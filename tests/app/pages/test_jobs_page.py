"""The list of jobs, and planning one side on one machine."""

from pathlib import Path

from playwright.sync_api import expect

from planning.kinds.line_assignment.example import example
from tests.app.pages.planner import COMPILING_MS, MARKUP, button, drop_boards, field, fill, placement_file, row, table
from tests.planning.kinds.production_plan.replan.plans import three_orders

EXAMPLES = Path(__file__).parents[3] / "examples"


def plan_one_side(page, seconds):
    page.get_by_text("Plan one side on one machine").click()
    field(page, "Machine").select_option("desktop-2")
    fill(page, {"Search for": seconds})
    button(page, "Start the job").click()


def test_a_file_is_planned_without_storing_it(page, service):
    page.goto(f"{service.url}/#/boards")
    drop_boards(page, EXAMPLES / "sensor-pos.csv", EXAMPLES / "sensor-bom.csv")
    expect(page.locator(".drawing path.machine")).to_be_visible()
    expect(field(page, "Warnings")).to_contain_text("millimetres")
    fill(page, {"Board name": "never stored"})
    plan_one_side(page, 600)
    button(page, "Stop and keep this").click(timeout=COMPILING_MS)
    expect(page.get_by_role("progressbar")).to_have_count(0)
    with page.expect_popup() as report:
        page.get_by_role("link", name="Open the report").click()

    expect(report.value.get_by_role("heading", name="never stored on desktop-2")).to_be_visible()
    with report.value.expect_download() as download:
        report.value.get_by_role("link", name="program.csv").click()
    assert download.value.path().read_text("utf-8-sig").startswith("sequence,cycle,ref,")
    assert service.client.get("/v1/boards/never stored").status_code == 404


def test_a_board_that_does_not_fit_the_machine_says_why(page, service):
    page.goto(f"{service.url}/#/boards")
    drop_boards(page, placement_file("many.csv", *((f"R{n}", f"{n}.37k", "R_0603_1608Metric") for n in range(1, 121))))
    plan_one_side(page, 1)
    expect(page.get_by_text("120 slots")).to_be_visible()


def test_the_list_follows_jobs_from_elsewhere_and_deletes_them(page, service):
    page.goto(f"{service.url}/#/jobs")
    body = {"name": MARKUP, "problem": example().model_dump(mode="json")}
    location = service.client.post("/v1/jobs", json=body).headers["Location"]
    job = row(page, MARKUP)
    expect(job).to_contain_text("succeeded", timeout=COMPILING_MS)
    page.on("dialog", lambda question: question.accept())
    button(job, "Delete").click()
    expect(job).to_have_count(0)
    assert service.client.get(location).status_code == 404


def test_a_what_if_from_elsewhere_stands_beside_the_plan_and_leaves_it_in_force(page, service):
    quick = {"options": {"iterations": 200}}
    body = {"name": "In force", "problem": three_orders()[0].model_dump(mode="json"), **quick}
    plan = service.ended(service.client.post("/v1/jobs", json=body).json()["id"], seconds=900)["id"]
    body = {"name": "Only a try", "metadata": {"what_if": True}, **quick}
    service.ended(service.client.post(f"/v1/jobs/{plan}/replan", json=body).json()["id"], seconds=600)
    page.goto(service.url)
    expect(page.get_by_role("heading", name="In force")).to_be_visible()
    page.get_by_role("link", name="What if").click()
    expect(table(page, "Totals").get_by_role("link")).to_have_text(["The plan", "Only a try"])
    expect(button(page, "Delete")).to_be_visible()
    expect(button(page, "Adopt").or_(field(page, "On top of"))).to_have_count(0)


def test_a_job_that_waits_for_the_compiler_shows_how_far_that_is(page, service):
    job = service.job(service.submit(example().model_dump(mode="json")))
    waiting = job | {"status": "queued", "progress": job["progress"] | {"objective": None, "compiling": 0.4}}
    page.route("**/v1/jobs?*", lambda route: route.fulfill(json={"items": [waiting], "next_cursor": None}))
    page.goto(f"{service.url}/#/jobs")
    expect(page.get_by_role("progressbar", name="Compiling the solver, 40%")).to_have_attribute("value", "0.4")


def test_only_the_pages_own_assets_are_served(client):
    script = client.get("/assets/vendor/preact.mjs")
    assert script.headers["Content-Type"].startswith("text/javascript")
    assert client.get(script.url, headers={"If-None-Match": script.headers["ETag"]}).status_code == 304
    assert client.get("/assets/missing.js").status_code == 404
    assert client.get("/assets/%2E%2E/__init__.py").status_code == 404
