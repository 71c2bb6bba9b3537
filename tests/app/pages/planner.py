"""What a planner does on the pages, and the files that they bring."""

from playwright.sync_api import expect

COMPILING_MS = 600_000
MARKUP = "<img src=x onerror=alert(1)>"
PLACEMENT_HEADER = "Ref,Val,Package,PosX,PosY,Rot,Side\n"


def file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def placement_file(name, *rows):
    """A row is a reference, a value, a package and perhaps a side."""
    lines = [
        f"{ref},{value},{package},{10 + 9 * (n % 4)},{10 + 9 * (n // 4)},0,{side[0] if side else 'top'}\n"
        for n, (ref, value, package, *side) in enumerate(rows)
    ]
    return file(name, PLACEMENT_HEADER + "".join(lines))


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def field(within, label):
    return within.get_by_label(label, exact=True)


def table(page, name):
    return page.get_by_role("table", name=name, exact=True)


def row(within, text):
    return within.get_by_role("row").filter(has_text=text)


def fill(within, values):
    for label, value in values.items():
        field(within, label).last.fill(str(value))


def visit(page, section):
    page.get_by_role("navigation", name="Sections").get_by_role("link", name=section, exact=True).click()


def sign_in(page, key):
    page.get_by_label("API key").fill(key)
    button(page, "Sign in").click()


def drop_boards(page, *files):
    page.get_by_label("Drop placement files and BOMs").set_input_files(list(files))


def expect_fault(control, text):
    """The message is the field's own, not one elsewhere on the page."""
    expect(control).to_have_accessible_description(text)
    expect(control).to_have_attribute("aria-invalid", "true")
