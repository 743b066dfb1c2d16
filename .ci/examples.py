"""Runs the examples in the README and the docs: each `$ ` line, and each page's Python blocks."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BIN = Path(sys.executable).parent
ENVIRONMENT = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
# These exit with 1 when they find something, which is what their examples are there to show.
FINDERS = ("pacecheck search", "pacecheck audit")


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def passes(command: str, shown: str = "") -> bool:
    """Each line that the page shows must begin a line of the real output; `...` cuts one short."""
    print("$", command, flush=True)
    run = subprocess.run(command, shell=True, env=ENVIRONMENT, capture_output=True, text=True)
    lines = [line.strip() for line in run.stdout.splitlines()]
    starts = [line.partition("...")[0].strip() for line in shown.splitlines()]
    missing = [start for start in starts if not any(line.startswith(start) for line in lines)]
    allowed = (0, 1, 3) if command.startswith(FINDERS) else (0,)
    if run.returncode in allowed and "Traceback" not in run.stderr and not any(missing):
        return True
    print(f"FAILED with status {run.returncode}; missing: {missing}\n{run.stdout}{run.stderr}")
    return False


def main() -> int:
    results = []
    for page in [Path("README.md"), *sorted(Path("docs").glob("*.md"))]:
        for block in blocks(page, "console"):
            for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
                command, _, shown = example.partition("\n")
                results.append(passes(command, shown))
        if source := "\n\n".join(blocks(page, "python")):
            with tempfile.TemporaryDirectory() as folder:
                script = Path(folder, f"{page.stem}_example.py")
                script.write_text(source, "utf-8")
                runner = "pytest -q" if "@claim" in source else "python"
                results.append(passes(f'{runner} "{script}"'))
    print(f"examples: {sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
