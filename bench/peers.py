"""Puts the same question to mepcheck and to each installed peer, on the models that `mepcheck export` writes."""
import argparse
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

from measure import MEPCHECK, Measured, heading, measure, mepcheck, row, seconds_text


@dataclass(frozen=True)
class Case:
    tau0: int
    tau1: int
    peers: tuple[str, ...]  # those that are asked unless others are named
    seconds: float = 0  # the least limit that lets them finish


CASES = {
    "path:5": Case(6, 19, ("Spin", "TChecker")),
    "ring:5": Case(6, 19, ("Spin", "TChecker")),
    "ring:6": Case(7, 22, ("Spin",), seconds=1800),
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


def compare(limit: float, graphs: Sequence[str] = (), peers: Sequence[str] = ()) -> bool:
    """Returns whether every peer that finished agreed. By default it runs every case, each with its own peers."""
    agreed = []
    heading("Question", "Tool", "Time", "Peak memory", "Ratio")
    for graph in graphs or CASES:
        case = CASES[graph]
        asked = peers or case.peers
        seconds = max(limit, case.seconds)
        system = [graph, "--d", "1", "--tau0", str(case.tau0), "--tau1", str(case.tau1)]
        settle = mepcheck("check", *system, "--exact", "--json").json()["settle"]["upper"]
        agreed.append(compare_on(f"`{graph}`: quiet by {settle}?", [*system, "--max-settle", settle], asked, seconds))
        agreed.append(compare_on(f"`{graph}`: ever quiet?", system, asked, seconds))
    return all(agreed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", action="append", default=[], choices=CASES, help="run only this case; repeatable")
    parser.add_argument("--peer", action="append", default=[], choices=PEERS, help="ask only this peer; repeatable")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each peer, unless the case needs more")
    arguments = parser.parse_args()
    return 0 if compare(arguments.timeout, arguments.case, arguments.peer) else 1


if __name__ == "__main__":
    sys.exit(main())
