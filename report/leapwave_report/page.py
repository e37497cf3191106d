"""Builds a page that needs no other file. Text is escaped here and nowhere else."""

import base64
from html import escape

from .drawing import Picture

FIGURE_FOLDER = "report"
# No script runs and nothing is fetched, whatever a name in the results holds.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2329; background: #fff;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.15rem; margin: 2.2rem 0 .5rem; }
img { width: 100%; } figure { margin: 0; } figcaption { color: #55606a; font-size: .9rem; }
.box { border-left: .35rem solid; padding: .2rem 1.1rem; margin: 1rem 0; }
.box h2 { margin-top: .8rem; } .box p { white-space: pre-line; }
.bound { border-color: #009e73; background: #f0faf6; }
.estimate { border-color: #e69f00; background: #fdf8ec; }
.trouble { border-color: #c2380a; background: #fdf1ec; }
.neutral { border-color: #8a949c; background: #f4f6f7; }
.table, pre { overflow-x: auto; } pre { background: #f4f6f7; padding: 1rem; font-size: .85rem; }
table { border-collapse: collapse; margin: .8rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .6rem; text-align: right; white-space: nowrap; }
th { border-bottom: 1px solid #aab2b8; } tr > :first-child { text-align: left; padding-left: 0; }
summary { cursor: pointer; margin-top: 2rem; font-weight: 600; }
"""


class Page:
    def __init__(self, title: str) -> None:
        self.title = title
        self.parts = [f"<h1>{escape(title)}</h1>"]
        # The content of each figure's files, by their place in the directory.
        self.files: dict[str, bytes] = {}

    def open_box(self, style: str, heading: str) -> None:
        self.parts.append(f'<section class="box {style}">')
        self.heading(heading)

    def close_box(self) -> None:
        self.parts.append("</section>")

    def heading(self, text: str) -> None:
        self.parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        self.parts.append(f"<p>{escape(text)}</p>")

    def items(self, texts: list[str]) -> None:
        self.parts.append("<ul>" + "".join(f"<li>{escape(text)}</li>" for text in texts) + "</ul>")

    def table(self, rows: list[list[str]]) -> None:
        """The first row is the header."""
        self.parts.append('<div class="table"><table>')
        for index, row in enumerate(rows):
            tag = "td" if index else "th"
            cells = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
            self.parts.append(f"<tr>{cells}</tr>")
        self.parts.append("</table></div>")

    def listing(self, title: str, text: str) -> None:
        self.parts.append(f"<details><summary>{escape(title)}</summary>"
                          f"<pre>{escape(text)}</pre></details>")

    def picture(self, picture: Picture) -> None:
        stem = f"{FIGURE_FOLDER}/{picture.name}"
        for file_format in ("png", "pdf"):
            self.files[f"{stem}.{file_format}"] = picture.rendered(file_format)
        data = base64.b64encode(self.files[f"{stem}.png"]).decode()
        self.heading(picture.title)
        self.parts.append(
            f'<figure id="{picture.name}"><img alt="{escape(picture.title)}" '
            f'src="data:image/png;base64,{data}"><figcaption>{escape(picture.caption)} '
            f'<a href="{stem}.png">PNG</a> <a href="{stem}.pdf">PDF</a></figcaption></figure>')

    def html(self) -> bytes:
        return "\n".join([
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(self.title)}</title><style>{STYLE}</style></head><body>",
            *self.parts, "</body></html>\n"]).encode("utf-8", "replace")
