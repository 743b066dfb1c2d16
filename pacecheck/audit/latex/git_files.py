"""The files below a folder, as a git revision has them. The working tree is not touched."""

import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from pacecheck.support.errors import BadInput


class GitFiles(Mapping[str, bytes]):
    def __init__(self, folder: Path, revision: str, *, limit: int) -> None:
        self._folder, self._revision, self._limit = folder, revision, limit
        self._prefix = self._git("rev-parse", "--show-prefix").decode().rstrip("\n")
        verify = ("rev-parse", "--verify", "--end-of-options", revision + "^{commit}")
        self._commit = self._git(*verify).decode().strip()
        listing = self._git("ls-tree", "-r", "-l", "-z", self._commit).decode(errors="replace")
        rows = (row.partition("\t") for row in listing.split("\0") if row)
        self._sizes = {name: int(head.split()[3]) for head, _, name in rows if " blob " in head}

    def _git(self, *arguments: str, given: str = "") -> bytes:
        refusal = f"--against {self._revision}: there is no such file, and"
        try:
            done = subprocess.run(
                ["git", *arguments], cwd=self._folder, input=given.encode(), capture_output=True
            )
        except OSError:
            raise BadInput(f"{refusal} git is not installed to look for a revision") from None
        if done.returncode:
            cause = done.stderr.decode(errors="replace").strip().partition("\n")[0]
            if "--verify" in arguments:
                raise BadInput(f"{refusal} no such git revision; a shallow clone may lack it")
            raise BadInput(f"{refusal} git cannot look for a revision in {self._folder} ({cause})")
        return done.stdout

    def __getitem__(self, name: str) -> bytes:
        if self._sizes[name] > self._limit:
            raise BadInput(
                f"{self._revision}:{name}: larger than the limit of {self._limit >> 20} MiB"
            )
        wanted = f"{self._commit}:{self._prefix}{name}\n"
        answer = self._git("cat-file", "--batch", "--follow-symlinks", given=wanted)
        head, _, content = answer.partition(b"\n")
        if b" blob " not in head:
            raise BadInput(f"{self._revision}:{name}: this is a link that git cannot follow")
        return content[:-1]

    def __contains__(self, name: object) -> bool:
        return name in self._sizes

    def __iter__(self) -> Iterator[str]:
        return iter(self._sizes)

    def __len__(self) -> int:
        return len(self._sizes)
