"""The page as Chromium lays it out."""

import json
import re
import shutil
from html import unescape

from runs import PAPER, WithRuns

MARKUP = "<img src=x onerror=alert(1)> & <b>$x^^{$"
# The report allows no script, so this page looks at it from outside.
INSPECTOR = """<!DOCTYPE html><pre id="findings"></pre>
<iframe src="alone.html" width="%d" height="800" onload="
  const page = this.contentDocument;
  const top = selector => page.querySelector(selector).getBoundingClientRect().top;
  findings.textContent = JSON.stringify({
    widths: [...page.images].map(image => image.naturalWidth),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    verdict: top('.box'), figure: top('figure'),
    colour: getComputedStyle(page.querySelector('.box')).borderLeftColor,
    title: page.querySelector('h1').innerText, listing: page.querySelector('pre').textContent,
    foreign: page.querySelectorAll('script, b').length})"></iframe>"""


class Browser(WithRuns):
    def inspect(self, width):
        browser = next(filter(None, map(shutil.which,
                                        ["chromium", "chromium-browser", "google-chrome"])))
        inspector = self.scratch / "inspector.html"
        inspector.write_text(INSPECTOR % width)
        # Chromium's sandbox refuses root, and containers.
        dom = self.call(browser, "--headless", "--no-sandbox", "--disable-gpu",
                        "--disable-background-networking", "--disable-dev-shm-usage",
                        "--allow-file-access-from-files", f"--user-data-dir={self.scratch}/profile",
                        "--dump-dom", inspector.as_uri()).stdout
        return json.loads(unescape(re.search(r'"findings">(.*?)</pre>', dom, re.DOTALL)[1]))

    def test_the_page_stands_alone_and_users_text_stays_text(self):
        self.out = self.scratch / MARKUP
        receivers = self.scratch / "<b>.csv"
        receivers.write_text(f'name,x\n"{MARKUP}",1.5\n')
        self.solve(PAPER, f"Receivers/File={receivers}")
        figures = self.report().figures
        self.assertIn("traces", figures)
        shutil.copy(self.out / "report.html", self.scratch / "alone.html")

        for width in (1200, 380):
            with self.subTest(width=width):
                seen = self.inspect(width)
                self.assertEqual(seen["widths"], [1400] * len(figures))
                self.assertEqual(seen["overflow"], 0)
                self.assertLess(seen["verdict"], min(300, seen["figure"]))
                self.assertEqual(seen["colour"], "rgb(230, 159, 0)")
                self.assertEqual(seen["title"], f"leapwave: {MARKUP}")
                self.assertIn("<b>.csv", seen["listing"])
                self.assertEqual(seen["foreign"], 0)
