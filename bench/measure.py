"""Runs a command, and measures its wall time and peak memory."""
import json
import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parents[1]
MEPCHECK = os.environ.get("MEPCHECK", str(ROOT / "build" / "mepcheck"))
TIMED_OUT = 124  # the exit status of timeout(1)


@dataclass
class Measured:
    output: str
    errors: str
    seconds: float
    finished: bool
    megabytes: float = 0

    def json(self) -> Any:
        return json.loads(self.output)


def timed(command: Sequence[object], folder: Path | None = None) -> Measured:
    start = time.perf_counter()
    done = subprocess.run([str(part) for part in command], cwd=folder, stdin=subprocess.DEVNULL, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    return Measured(done.stdout, done.stderr, time.perf_counter() - start, done.returncode != TIMED_OUT)


def measure(command: Sequence[object], limit: float = 600, folder: Path | None = None) -> Measured:
    """GNU time gives the memory. A quick command is then repeated without it, and the median time is taken."""
    result = timed(["time", "--format", "%M", "timeout", limit, *command], folder)
    result.megabytes = int(result.errors.split()[-1]) / 1024
    if result.seconds < 0.5:
        repeats = min(51, int(1.5 / result.seconds))
        result.seconds = statistics.median(timed(command, folder).seconds for _ in range(repeats))
    return result


def mepcheck(*arguments: object) -> Measured:
    return measure([MEPCHECK, *arguments])


def row(*fields: object) -> None:
    """One line of a Markdown table."""
    print("| " + " | ".join(map(str, fields)) + " |", flush=True)


def heading(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def seconds_text(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"
