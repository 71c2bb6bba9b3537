"""Correcting files, two people at one object, and keys that may only read."""

import re
from urllib.parse import quote

from playwright.sync_api import expect

from tests.app.pages.planner import (
    MARKUP,
    PLACEMENT_HEADER,
    button,
    drop_boards,
    expect_fault,
    field,
    file,
    fill,
    placement_file,
    row,
    sign_in,
    visit,
)
from tests.harness.fixtures import board, unique


def stored_order(client):
    name = unique(f"{MARKUP} 50% µ/#")
    client.put(f"/v1/boards/{quote(name, safe='')}", json=board(name, "any")).raise_for_status()
    path = f"/v1/orders/{quote(name, safe='')}"
    client.put(path, json={"board": name, "quantity": 100}).raise_for_status()
    return name, path


def test_a_refused_file_can_be_put_right_on_the_page(page, service):
    page.goto(f"{service.url}/#/boards")
    drop_boards(
        page, file(f"{MARKUP}.csv", PLACEMENT_HEADER + "R1,1k,0603,500,400,0,top\nR2,1k,0603,4500,3400,0,top\n")
    )
    expect_fault(field(page, "Units"), re.compile("units"))
    field(page, "Units").select_option("mil")
    button(page, "Read again").click()
    expect(page.locator(".drawing")).to_contain_text("101.6 × 76.2 mm")
    expect(field(page, "Board name")).to_have_value(MARKUP)


def test_a_wrong_correction_stores_nothing_and_a_join_can_be_made(page, service):
    name = unique("joined").replace(" ", "")
    page.goto(f"{service.url}/#/boards")
    placements = placement_file(f"{name}-pos.csv", ("U1", name, "Unheard_Of"), ("U2", name, "Unheard_Of"))
    drop_boards(page, placements, file("bom.csv", f"Reference,Value,Colour\nU1,{name},red\nU2,{name},green\n"))
    button(page, "Use for all").first.click()
    page.get_by_label("Tape width of").fill("0")
    button(page, "Store the board").click()
    expect_fault(page.get_by_label("Tape width of"), re.compile(r"0\.1"))
    assert service.get(f"/v1/parts?q={name}")["items"] == []

    page.get_by_label("Tape width of").fill("12")
    button(page, "Store the board").click()
    expect(page.get_by_text(f"Stored {name}")).to_be_visible()
    (part,) = service.get(f"/v1/parts?q={name}")["items"]
    assert list(part["guessed"]) == ["size"]
    assert {placement["part"] for placement in service.get(f"/v1/boards/{name}")["placements"]} == {part["id"]}


def test_two_people_who_edit_one_order_are_told_and_lose_nothing(page, service):
    name, path = stored_order(service.client)
    page.goto(f"{service.url}/#/orders")
    page.get_by_role("button", name=name).click()
    dialog = page.get_by_role("dialog")
    fill(dialog, {"Quantity": 150, "Cost of an hour late": 70})
    service.client.patch(path, json={"quantity": 120, "split": True}).raise_for_status()
    button(dialog, "Save").click()

    expect(dialog).to_contain_text("Someone else changed this while you were editing: quantity, split.")
    expect_fault(field(dialog, "Quantity"), re.compile("They entered 120"))
    expect(field(dialog, "Quantity")).to_have_value("150")
    assert service.get(path)["late_cost_per_hour"] == 1000
    button(dialog, "Use theirs").click()
    button(dialog, "Save").click()
    expect(dialog).to_have_count(0)
    order = service.get(path)
    assert (order["quantity"], order["split"], order["late_cost_per_hour"]) == (120, True, 70)


def test_two_people_who_count_one_order_are_told(page, service):
    name, path = stored_order(service.client)
    page.goto(f"{service.url}/#/orders")
    fill(page, {f"Tops done of {name}": 30})
    service.client.patch(path, json={"done": {"top": 40}}).raise_for_status()
    button(row(page, name), "Save").click()
    expect(row(page, name)).to_contain_text("Someone else has just entered 0 bottom and 40 top")
    assert service.get(path)["done"]["top"] == 40
    button(row(page, name), "Save").click()
    expect(page.get_by_text(f"Saved {name}")).to_be_visible()
    assert service.get(path)["done"]["top"] == 30


def test_leaving_unsaved_work_asks_first(page, service):
    page.goto(f"{service.url}/#/new-line")
    fill(page, {"Line name": "half built"})
    with page.expect_event("dialog") as question:
        page.evaluate("setTimeout(() => (location.hash = '#/jobs'))")
    question.value.dismiss()
    expect(page).to_have_url(re.compile("#/new-line$"))
    expect(field(page, "Line name")).to_have_value("half built")


def test_a_read_only_key_sees_everything_and_is_offered_no_change(page, start_service):
    service = start_service(api_keys="a-key-that-writes", read_only_keys="stores:a-key-that-reads")
    name, _ = stored_order(service.client)
    page.goto(service.url)
    sign_in(page, "a-key-that-reads")
    visit(page, "Orders")
    expect(field(page, f"Tops done of {name}")).to_be_disabled()
    expect(button(page, "Add an order")).to_have_count(0)
    visit(page, "Lines")
    page.get_by_role("link", name="flexible-line").click()
    expect(field(page, "Cost of an hour")).to_be_disabled()
    expect(page.get_by_role("main").get_by_role("button")).to_have_count(0)
