"""Runs a command, and measures its wall time and peak memory."""
import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parents[1]
MEPCHECK = os.environ.get("MEPCHECK", str(ROOT / "build" / "mepcheck"))


@dataclass
class Measured:
    output: str
    seconds: float
    megabytes: float
    finished: bool

    def json(self) -> Any:
        return json.loads(self.output)


def run_once(command: Sequence[object], limit: float, folder: Path | None) -> Measured:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], cwd=folder, stdin=subprocess.DEVNULL, stdout=output)
        timer = threading.Timer(limit, os.kill, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Measured(output.read(), seconds, usage.ru_maxrss / 1024, process.returncode >= 0)


def measure(command: Sequence[object], limit: float = 600, folder: Path | None = None) -> Measured:
    """A quick command is repeated for about a second, and the median run is taken."""
    runs = [run_once(command, limit, folder)]
    while len(runs) < 51 and sum(run.seconds for run in runs) < 1:
        runs.append(run_once(command, limit, folder))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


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
