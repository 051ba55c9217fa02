"""Puts the same question to mepcheck and to each installed peer, on the models that `mepcheck export` writes."""
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

from measure import MEPCHECK, Measured, heading, measure, mepcheck, row, seconds_text


@dataclass(frozen=True)
class Case:
    tau0: int
    tau1: int
    peers: tuple[str, ...]
    seconds: float = 0  # the least limit that lets them finish
    asks_limit: bool = True  # also whether it is quiet by its settle time


CASES = {
    "path:5": Case(6, 19, ("Spin", "TChecker")),
    "ring:5": Case(6, 19, ("Spin", "TChecker")),
    "ring:6": Case(7, 22, ("Spin",), seconds=1800, asks_limit=False),
}


def export(question: list[str], form: str, file: Path) -> None:
    subprocess.run([MEPCHECK, "export", *question, "--format", form, "-o", file], check=True)


def spin(question: list[str], folder: Path, limit: float) -> tuple[Measured, bool]:
    """The time to compile the verifier is not counted."""
    export(question, "promela", folder / "model.pml")
    bounded = "--max-settle" in question
    subprocess.run(["spin", "-a", "model.pml"], cwd=folder, check=True)
    subprocess.run(["cc", "-O2", "-w", "-DNOREDUCE", "-DSAFETY" if bounded else "-DNOFAIR", "-o", "pan", "pan.c"],
                   cwd=folder, check=True)
    result = measure(["./pan", "-m100000", "-w25" if bounded else "-a"], limit, folder)
    return result, "errors: 0" in result.output and "too small" not in result.output


def tchecker(question: list[str], folder: Path, limit: float) -> tuple[Measured, bool]:
    export(question, "tchecker", folder / "model.tck")
    result = measure(["tck-reach", "-a", "covreach", "-l", "unsettled", "model.tck"], limit, folder)
    return result, "REACHABLE false" in result.output


Peer = Callable[[list[str], Path, float], tuple[Measured, bool]]
PEERS: dict[str, tuple[str, Peer]] = {"Spin": ("spin", spin), "TChecker": ("tck-reach", tchecker)}


def compare_on(title: str, question: list[str], peers: Sequence[str], limit: float) -> bool:
    ours = mepcheck("check", *question, "--json")
    agreed: bool = ours.json()["verdict"] == "safe"
    row(title, "mepcheck", seconds_text(ours.seconds), f"{ours.megabytes:.0f} MB", 1)
    for name in peers:
        program, ask = PEERS[name]
        if not shutil.which(program):
            row("", name, f"skipped: `{program}` is not on the PATH", "", "")
            continue
        with tempfile.TemporaryDirectory() as folder:
            theirs, agrees = ask(question, Path(folder), limit)
        over = "" if theirs.finished else "over "
        wrong = theirs.finished and not agrees
        agreed = agreed and not wrong
        row("", name + (" (DISAGREES)" if wrong else ""), over + seconds_text(theirs.seconds),
            f"{over}{theirs.megabytes:.0f} MB", f"{over}{theirs.seconds / ours.seconds:.0f}")
    return agreed


def compare(limit: float, graphs: Sequence[str] = ()) -> bool:
    """Returns whether every peer that finished agreed. By default it runs every case."""
    agreed = []
    heading("Question", "Tool", "Time", "Peak memory", "Ratio")
    for graph in graphs or CASES:
        case = CASES[graph]
        seconds = max(limit, case.seconds)
        system = [graph, "--d", "1", "--tau0", str(case.tau0), "--tau1", str(case.tau1)]
        if case.asks_limit:
            settle = mepcheck("check", *system, "--exact", "--json").json()["settle"]["upper"]
            limited = [*system, "--max-settle", settle]
            agreed.append(compare_on(f"`{graph}`: quiet by {settle}?", limited, case.peers, seconds))
        agreed.append(compare_on(f"`{graph}`: ever quiet?", system, case.peers, seconds))
    return all(agreed)
