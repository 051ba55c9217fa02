"""Decides the paper's own experiments, and real meshes, with clocks that drift."""
from fractions import Fraction
from pathlib import Path
from typing import Any, Sequence

from measure import MEPCHECK, heading, measure, row, seconds_text

CLOCKS = ["--d", "1ms", "--rho", "1e-4"]
RECIPE = ["--recipe", "paper"]
DESIGN = ["--tau0", "200ms", "--tau1", "1s"]
EXPERIMENTS = ["ring:4", "ring:16", "hypercube:4", "grid:4x4", "grid:8x8", "grid:16x16", "hypercube:10"]
OPEN_EXPERIMENTS = ["ring:32", "ring:64", "hypercube:6", "hypercube:8"]
SECONDS_TO_TIDY = 60


def outcome(answer: Any) -> str:
    if answer["settle"] == "never":
        return "never settles"
    if answer["verdict"] == "unsafe":
        return f"breaks `{answer['counterexample']['property']}`"
    return str(answer["verdict"])


def progress(answer: Any) -> str:
    """What is known where the answer is `unknown`."""
    if "progress" not in answer:
        return ""
    unquiet = seconds_text(float(Fraction(answer["settle"]["lower"])))
    return f"{answer['progress']['ruled_out']} of {answer['progress']['cells']} cells; unquiet for {unquiet}"


def decide(names: Sequence[str], question: Sequence[object], timeout: float) -> None:
    result = measure([MEPCHECK, "check", *question, *CLOCKS, "--timeout", timeout, "--json"], timeout + SECONDS_TO_TIDY)
    answer = result.json()
    row(*names, outcome(answer), seconds_text(result.seconds), f"{result.megabytes:.0f} MB", progress(answer))


def experiments(graphs: Sequence[str], timeout: float) -> None:
    heading("Graph", "Answer", "Time", "Peak memory", "How far it came")
    for graph in graphs:
        decide([f"`{graph}`"], [graph, *RECIPE], timeout)


def meshes(folder: Path, timeout: float) -> None:
    files = sorted(folder.glob("*.edges"))
    if not files:
        raise SystemExit(f"{folder}: no edge lists")
    heading("Mesh", "Thresholds", "Answer", "Time", "Peak memory", "How far it came")
    for file in files:
        decide([f"`{file.stem}`", "The recipe"], [file, *RECIPE], timeout)
        decide(["", "200 ms, 1 s"], [file, *DESIGN], timeout)
