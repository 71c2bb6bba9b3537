"""A self-contained page in the report's style, for what is not one job's report: sheets and comparisons."""

from markupsafe import Markup

from app.reports.markup import Content, css_string, tag
from app.reports.page import REPORT_POLICY, SCRIPT, STYLE

PAGE = Markup("""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<link rel="icon" href="data:,">
<title>{title} · {kind} · Reelplan</title>
<style>{style}@page {{ @bottom-left {{ content: {footer}; }} }}</style>
</head>
<body>
<main>
<header>
  <div><p class="kind"><b>Reelplan</b> {kind}</p><h1>{title}</h1></div>
  <div><button type="button" data-print hidden>Print</button></div>
</header>
{content}
</main>
<script>{script}</script>
</body>
</html>
""")


def standalone_page(kind: str, title: str, *content: Content) -> str:
    assets = {"policy": REPORT_POLICY, "style": STYLE, "script": SCRIPT}
    footer = css_string(f"{kind}: {title}"[:110])
    return PAGE.format(kind=kind, title=title, footer=footer, content=tag("div", content), **assets)
