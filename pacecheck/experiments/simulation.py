"""Simulate each setting once, and keep its sample so that an interrupted run can resume."""

import hashlib
import inspect
import io
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from pacecheck.commands.output import progress_bar
from pacecheck.experiments.catalogue import EXPERIMENTS
from pacecheck.experiments.experiment import Configuration, Sample
from pacecheck.mechanisms import dynamics
from pacecheck.support.errors import OutOfResources
from pacecheck.support.files import write_atomically
from pacecheck.workers import run_tasks


@dataclass(frozen=True)
class Simulation:
    experiment: str
    setting: Configuration
    seed: int

    def file_in(self, folder: Path) -> Path:
        digest = hashlib.sha256(f"{_code_version()} {self}".encode()).hexdigest()
        return folder / f"{self.experiment}-{digest[:16]}.npz"


@cache
def _code_version() -> str:
    """Changes with the release, and when someone edits an experiment, so no sample is stale."""
    sources = [
        *sorted(Path(inspect.getfile(Configuration)).parent.glob("*.py")),
        Path(dynamics.__file__),
    ]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    return f"{version('pacecheck')} {digest}"


def simulate(task: Simulation) -> Sample:
    return EXPERIMENTS[task.experiment].simulate(task.setting, task.seed)


def collect(
    tasks: Sequence[Simulation],
    folder: Path,
    *,
    fresh: bool,
    jobs: int | None,
    scheduler: str | None,
) -> dict[Simulation, Sample]:
    """Each task's sample, in the order given, from `folder` where it is already there."""
    kept = {} if fresh else {task: _load(task.file_in(folder)) for task in tasks}
    samples = {task: sample for task, sample in kept.items() if sample is not None}
    # Large markets go first, so that no core is left alone with one at the end.
    missing = sorted((t for t in tasks if t not in samples), key=lambda task: -task.setting.n)
    results = run_tasks(simulate, missing, jobs=jobs, scheduler=scheduler)
    with closing(results), progress_bar() as show:
        show(len(samples), len(tasks), "settings")
        for done in results:
            if done.value is not None:
                _save(done.task.file_in(folder), done.value)
                samples[done.task] = done.value
            show(len(samples), len(tasks), "settings")
    if lost := [task for task in tasks if task not in samples]:
        raise OutOfResources(
            f"{lost[0].experiment}: a worker died, perhaps for lack of memory, and {len(lost)} of "
            f"{len(tasks)} settings are missing. Run again to resume, with fewer --jobs if need be"
        )
    return {task: samples[task] for task in tasks}


def _save(path: Path, sample: Sample) -> None:
    buffer = io.BytesIO()
    arrays: dict[str, Any] = {"format": 1, **sample}
    np.savez_compressed(buffer, **arrays)
    write_atomically(path, buffer.getvalue())


def _load(path: Path) -> Sample | None:
    """None if the file is absent or damaged: it only ever saves time."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            sample = dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        return None
    sample.pop("allow_pickle", None)  # NumPy before 2.2 stored that option as an array
    return sample if sample.pop("format", None) == 1 else None
