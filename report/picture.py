"""Takes the documentation's picture of a report's first screen. It needs Playwright and Chromium.

python -m pacecheck.report.picture report/out/index.html docs/report.png
"""

import argparse
import shutil
import struct
import sys
from pathlib import Path

from pacecheck.support.errors import BadInput
from pacecheck.support.exit_status import status_of
from pacecheck.support.files import require_replaceable, write_atomically

WIDTH, HEIGHT = 1200, 760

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
    parser = argparse.ArgumentParser(prog="python -m pacecheck.report.picture", description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--force", action="store_true", help="replace even a file of your own")
    options = parser.parse_args()
    if status := status_of(lambda: _take(options.page, options.picture, force=options.force)):
        sys.exit(status)


def _is_screenshot(content: bytes) -> bool:
    """Chromium signs nothing, so the size of our window has to do."""
    return content.startswith(b"\x89PNG") and content[16:24] == struct.pack(">II", WIDTH, HEIGHT)


def _take(source: Path, picture: Path, *, force: bool) -> int:
    if not source.is_file():
        raise BadInput(f"{source}: there is no such file")
    require_replaceable(picture, force=force, is_ours=_is_screenshot)
    if not find_chromium():
        raise BadInput("chromium is not on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        raise BadInput("playwright is not installed; it comes with pacecheck[dev]") from None
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=OFFLINE)
        page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}, color_scheme="light")
        page.goto(source.resolve().as_uri())
        write_atomically(picture, page.screenshot())
    return 0


if __name__ == "__main__":
    main()
