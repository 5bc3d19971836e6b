import html
import json
import os
import re
import shutil
import subprocess

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--allow-file-access-from-files",
    "--dump-dom",
]
# The report forbids scripts, so a frame around it does the measuring.
FRAME = """<!DOCTYPE html><iframe src="report.html" style="width: %dpx; height: 800px"></iframe>
<pre></pre><script>
onload = () => {
  const page = frames[0].document, all = (query) => [...page.querySelectorAll(query)];
  const folded = all("details").map((fold) => !fold.open);
  all("details").forEach((fold) => (fold.open = true));
  const box = (element) => element.getBoundingClientRect();
  document.querySelector("pre").textContent = JSON.stringify({
    folded,
    text: page.body.innerText,
    elements: [...new Set(all("body *").map((element) => element.localName))],
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    stacked: all("mfrac").map((f) => box(f.firstChild).bottom <= box(f.lastChild).top),
    beside: all(".comparison").map((pair) => box(pair.firstChild).top == box(pair.lastChild).top),
    marks: all(".changed").map((mark) => frames[0].getComputedStyle(mark).backgroundColor),
    images: all("img").map((image) => image.naturalWidth),
  });
};
</script>"""


@pytest.fixture
def open_in_browser(tmp_path):
    """A function from a page and a window width to what Chromium makes of the page."""
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if browser is None:
        pytest.skip("Chromium is not installed")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0

    def open_page(page, width):
        (tmp_path / "report.html").write_text(page, encoding="utf-8")
        (tmp_path / "frame.html").write_text(FRAME % width, encoding="utf-8")
        command = [browser, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}"]
        command += ["--no-sandbox"] * is_root + [(tmp_path / "frame.html").as_uri()]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
        measured = re.search("<pre>(.+)</pre>", result.stdout, re.DOTALL)
        assert measured, result.stderr[-2000:]
        return json.loads(html.unescape(measured[1]))

    return open_page
