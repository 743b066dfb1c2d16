"""Writes a development's files and runs coqc on them, but not on what it has already accepted."""

import hashlib
import json
import os
import re
import shutil
import subprocess
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path

from pacecheck.certify.development import File
from pacecheck.support.errors import BadInput, OutOfResources
from pacecheck.support.files import json_with, require_replaceable, write_atomically, write_json

MARK = "(* Written by pacecheck certify. *)\n"
_PROJECT_MARK = "-Q . Pacecheck\n"
_BACKSTOP_SECONDS = 1800
# Left to itself Coq starts with 256 MB of young heap, and small files spend half their time on it.
_SMALL_HEAP = "s=1M,o=400,a=2,i=4M"


@dataclass(frozen=True)
class Compiled:
    """`digest` is that of what Coq made of an accepted file. A rejected one has an `error`."""

    output: str = ""
    digest: str = ""
    error: str = ""


def _digest(*parts: str | bytes) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _digest_of(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def path_of(module: str) -> Path:
    return Path(*module.split(".")).with_suffix(".v")


def find_coq() -> tuple[str, str]:
    """The program, and its version."""
    program = shutil.which("coqc")
    if program is None:
        raise BadInput("coqc is not installed: on Debian or Ubuntu, `apt install coq` installs it")
    try:
        done = subprocess.run([program, "--version"], capture_output=True, text=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise BadInput(f"{program} does not run: {error}") from None
    version = re.search(r"version ((\d+)\.(\d+)\S*)", done.stdout)
    if not version or (int(version[2]), int(version[3])) < (8, 16):
        said = (done.stdout + done.stderr).strip().partition("\n")[0]
        raise BadInput(f"{program} is not Coq 8.16 or later: it says {said!r}")
    return program, version[1]


class Compiler:
    def __init__(self, folder: Path, *, jobs: int) -> None:
        self.folder, self.jobs = folder, jobs
        self.program, self.version = find_coq()

    def require_room(self, files: Mapping[str, File], *, force: bool) -> None:
        for module in files:
            path = self.folder / path_of(module)
            require_replaceable(path, force=force, is_ours=lambda t: t.startswith(MARK.encode()))
            require_replaceable(self._stamp(module), force=force, is_ours=json_with("accepted"))
        require_replaceable(
            self.folder / "_CoqProject",
            force=force,
            is_ours=lambda text: text.startswith(_PROJECT_MARK.encode()),
        )

    def compile(
        self, files: Mapping[str, File], progress: Callable[[int, int, str], None]
    ) -> dict[str, Compiled]:
        """Each file is written while Coq is busy with earlier ones."""
        listing = "".join(f"{path_of(module).as_posix()}\n" for module in files)
        write_atomically(self.folder / "_CoqProject", _PROJECT_MARK + listing)
        order = TopologicalSorter({module: file.needs for module, file in files.items()})
        order.prepare()
        done: dict[str, Compiled] = {}
        running: dict[Future[Compiled], str] = {}
        pool = ThreadPoolExecutor(self.jobs)
        try:
            while order.is_active():
                for module in order.get_ready():
                    self._write(module, files[module])
                    needs = [done[need] for need in files[module].needs]
                    running[pool.submit(self._check, module, files[module].origin, needs)] = module
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    module = running.pop(future)
                    done[module] = future.result()
                    order.done(module)
                    progress(len(done), len(files), module)
        finally:
            pool.shutdown(cancel_futures=True)
        return done

    def _stamp(self, module: str) -> Path:
        return self.folder / ".accepted" / f"{module}.json"

    def _accepted(self, module: str) -> dict[str, str]:
        try:
            return dict(json.loads(self._stamp(module).read_bytes())["accepted"])
        except (OSError, ValueError, KeyError, TypeError):
            return {}

    def _write(self, module: str, file: File) -> None:
        path, before = self.folder / path_of(module), self._accepted(module)
        is_current = (before.get("origin"), before.get("text")) == (file.origin, _digest_of(path))
        if not (file.origin and is_current):
            write_atomically(path, MARK + file.text())

    def _check(self, module: str, origin: str, needs: list[Compiled]) -> Compiled:
        source = self.folder / path_of(module)
        built, before = source.with_suffix(".vo"), self._accepted(module)
        if errors := [need.error for need in needs if need.error]:
            return Compiled(error=errors[0])
        text = _digest_of(source)
        inputs = _digest(self.version, text, *(need.digest for need in needs))
        if (before.get("inputs"), before.get("built")) == (inputs, _digest_of(built)):
            output = before.get("output", "")
        else:
            built.unlink(missing_ok=True)
            status, output, complaint = self._run(module)
            if status:
                return Compiled(
                    error=_placed(path_of(module), source.read_text("utf-8"), complaint)
                )
        stamp = {
            "origin": origin,
            "text": text,
            "inputs": inputs,
            "built": _digest_of(built),
            "output": output,
        }
        if stamp != before:
            write_json(self._stamp(module), {"format": 1, "accepted": stamp})
        return Compiled(output, stamp["built"])

    def _run(self, module: str) -> tuple[int, str, str]:
        command = [self.program, "-q", "-noglob", "-w", "-all", "-Q", ".", "Pacecheck"]
        try:
            done = subprocess.run(
                [*command, path_of(module)],
                cwd=self.folder,
                env={"OCAMLRUNPARAM": _SMALL_HEAP, **os.environ},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=_BACKSTOP_SECONDS,
            )
        except subprocess.TimeoutExpired:
            return 1, "", f"Error: Coq did not finish in {_BACKSTOP_SECONDS} seconds."
        if done.returncode < 0 or "No space left" in done.stderr or "Out of memory" in done.stderr:
            said = done.stderr.strip()[-200:] or f"signal {-done.returncode}"
            raise OutOfResources(f"coqc was stopped in {path_of(module)}: {said}")
        return done.returncode, done.stdout, done.stderr


def _placed(path: Path, text: str, complaint: str) -> str:
    """Coq's message, with the comment above the lemma that it is about."""
    message = " ".join(complaint.partition("Error:")[2].split()) or complaint.strip()
    message = message if len(message) < 400 else f"{message[:150]} ... {message[-200:]}"
    line = re.search(r", line (\d+),", complaint)
    if not line:
        return f"{path.as_posix()}: {message}"
    paragraph = "\n".join(text.split("\n")[: int(line[1])]).rpartition("\n\n")[2]
    topic = re.match(r"\(\* (.*?) \*\)|(?:Lemma|Theorem) (\S+)", paragraph, re.DOTALL)
    about = f" ({' '.join((topic[1] or topic[2]).split())})" if topic else ""
    return f"{path.as_posix()}, line {line[1]}{about}: {message}"
