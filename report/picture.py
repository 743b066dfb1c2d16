"""Takes the documentation's picture of a report's first screen. It needs Playwright and Chromium.

python -m report.picture report/out/index.html docs/report.png
"""

import argparse
import shutil
from pathlib import Path

from logic.files import write_atomically

# Chromium otherwise calls home as it starts.
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m report.picture", description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()
    if not options.page.is_file():
        parser.error(f"{options.page}: there is no such file")
    if not find_chromium():
        parser.error("chromium is not on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        parser.error("playwright is not installed; it comes with pacecheck[dev]")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=OFFLINE)
        page = browser.new_page(viewport={"width": 1200, "height": 760}, color_scheme="light")
        page.goto(options.page.resolve().as_uri())
        write_atomically(options.picture, page.screenshot())


if __name__ == "__main__":
    main()
