"""Puts the same question to mepcheck and to each installed peer, on the models that `mepcheck export` writes."""
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Callable

from measure import MEPCHECK, Measured, heading, measure, mepcheck, row, seconds_text

TIMING = ["--d", "1", "--tau0", "6", "--tau1", "19"]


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


def compare_on(title: str, question: list[str], limit: float) -> bool:
    ours = mepcheck("check", *question, "--json")
    agreed: bool = ours.json()["verdict"] == "safe"
    row(title, "mepcheck", seconds_text(ours.seconds), f"{ours.megabytes:.0f} MB", 1)
    for name, (program, ask) in PEERS.items():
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


def compare(limit: float) -> bool:
    """Returns whether every peer that finished agreed."""
    agreed = []
    heading("Question", "Tool", "Time", "Peak memory", "Ratio")
    for graph in ("path:5", "ring:5"):
        system = [graph, *TIMING]
        settle = mepcheck("check", *system, "--exact", "--json").json()["settle"]["upper"]
        agreed.append(compare_on(f"`{graph}`: quiet by {settle}?", [*system, "--max-settle", settle], limit))
        agreed.append(compare_on(f"`{graph}`: ever quiet?", system, limit))
    return all(agreed)
