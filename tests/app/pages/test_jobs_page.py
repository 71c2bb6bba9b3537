"""The page at `/`, in real Chromium against a real service."""

from pathlib import Path

from playwright.sync_api import expect

from planning.kinds.line_assignment.example import example

EXAMPLES = Path(__file__).parents[3] / "examples"
COMPILING_MS = 600_000
MARKUP = "<img src=x onerror=alert(1)>"


def choose(page, text, name="board.csv"):
    page.get_by_label("Placement file").first.set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def test_a_newcomer_signs_in_and_gets_from_a_file_to_its_report(page, start_service):
    service = start_service(api_keys="a-key-for-this-test")
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(service.url)
    page.get_by_label("API key").fill("a-key-for-this-test")
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_text("No jobs here yet")).to_be_visible()

    page.get_by_label("Bill of materials").set_input_files(EXAMPLES / "sensor-bom.csv")
    page.get_by_label("Placement file").first.set_input_files(EXAMPLES / "sensor-pos.csv")
    expect(page.locator("#board .machine").first).to_be_visible()
    expect(page.locator("#warnings")).to_contain_text("millimetres")
    page.get_by_label("Machine").select_option("desktop-2")
    page.get_by_label("Seconds to search").fill("600")
    page.get_by_role("button", name="Start the job").click()

    job = page.get_by_role("row").filter(has_text="sensor-pos on desktop-2")
    expect(job.get_by_role("link", name="Report")).to_be_visible(timeout=COMPILING_MS)
    expect(job.get_by_role("progressbar")).to_be_visible()
    job.get_by_role("button", name="Stop").click()
    expect(job).to_contain_text("succeeded")
    page.get_by_role("link", name="Open the report").click()

    expect(page.get_by_role("heading", name="sensor-pos on desktop-2")).to_be_visible()
    expect(page.get_by_text("Cycle 1 of")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="program.csv").click()
    assert download.value.path().read_text("utf-8-sig").startswith("sequence,cycle,ref,")

    page.get_by_role("link", name="All jobs").click()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("API key")).to_be_visible()
    assert [url for url in fetched if not url.startswith(service.url)] == []
    assert service.client.get("/v1/boards").json()["items"] == []


def test_a_refused_file_can_be_put_right_on_the_page(page, service):
    page.goto(service.url)
    choose(page, "Ref,Val,Package,PosX,PosY,Rot,Side\nR1,1k,0603,500,400,0,top\nR2,1k,0603,4500,3400,0,top\n")
    expect(page.locator("#upload-error")).to_contain_text("units")
    page.get_by_label("Units").select_option("mil")
    expect(page.locator("#board-facts")).to_contain_text("101.6 × 76.2 mm")
    expect(page.locator("#upload-error")).to_be_hidden()


def test_a_board_that_does_not_fit_the_machine_says_why(page, service):
    page.goto(service.url)
    rows = "".join(f"R{n},{n}k,R_0603_1608Metric,{n},5,0,top\n" for n in range(1, 121))
    choose(page, "Ref,Val,Package,PosX,PosY,Rot,Side\n" + rows, name=f"{MARKUP}.csv")
    expect(page.locator("#board-name")).to_have_text(MARKUP)
    page.get_by_label("Machine").select_option("desktop-2")
    page.get_by_role("button", name="Start the job").click()
    expect(page.locator("#plan-error")).to_contain_text("120 slots")


def test_the_list_follows_jobs_from_elsewhere_and_deletes_them(page, service):
    page.goto(service.url)
    body = {"name": MARKUP, "problem": example().model_dump(mode="json")}
    location = service.client.post("/v1/jobs", json=body).headers["Location"]
    job = page.get_by_role("row").filter(has_text=MARKUP)
    expect(job).to_contain_text("succeeded", timeout=COMPILING_MS)
    expect(page.get_by_role("button", name="Sign out")).to_be_hidden()
    page.on("dialog", lambda question: question.accept())
    job.get_by_role("button", name="Delete").click()
    expect(job).to_have_count(0)
    assert service.client.get(location).status_code == 404


def test_only_the_pages_own_assets_are_served(client):
    assert client.get("/assets/jobs.js").headers["Content-Type"].startswith("text/javascript")
    assert client.get("/assets/missing.js").status_code == 404
