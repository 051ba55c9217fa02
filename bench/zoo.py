"""Decides and tunes the networks of the Internet Topology Zoo."""
import math
from collections import Counter
from pathlib import Path
from typing import Any

from measure import MEPCHECK, heading, row, seconds_text, timed
from reach import CLOCKS, RECIPE, outcome, progress

DIAMETERS = [(3, "1 to 3"), (4, "4"), (5, "5"), (6, "6"), (8, "7 and 8"), (12, "9 to 12"), (math.inf, "13 or more")]


def ask(*arguments: object) -> tuple[Any, float]:
    result = timed([MEPCHECK, *arguments, "--json"])
    return result.json(), result.seconds


def connected_networks(folder: Path, most_cells: int) -> list[tuple[Path, Any]]:
    """The most compact first."""
    networks = [(file, ask("info", file)[0]) for file in sorted(folder.glob("**/*.graphml"))]
    if not networks:
        raise SystemExit(f"{folder}: no GraphML files")
    kept = [(file, info) for file, info in networks if info["components"] == 1 and info["cells"] <= most_cells]
    return sorted(kept, key=lambda network: (network[1]["diameter"], network[1]["cells"]))


def decide(folder: Path, most_cells: int, timeout: float) -> None:
    tallies: dict[str, Counter[str]] = {}
    heading("Network", "Cells", "D", "L", "The paper's recipe", "Time", "How far it came")
    for file, info in connected_networks(folder, most_cells):
        answer, seconds = ask("check", file, *CLOCKS, *RECIPE, "--timeout", timeout)
        group = next(name for most, name in DIAMETERS if info["diameter"] <= most)
        tallies.setdefault(group, Counter())[outcome(answer)] += 1
        row(file.stem, info["cells"], info["diameter"], info["longest_path"]["upper"], outcome(answer),
            seconds_text(seconds), progress(answer))
    tallies["All"] = sum(tallies.values(), Counter[str]())
    outcomes = sorted(tallies["All"])
    heading("D", "Networks", *outcomes)
    for group, tally in tallies.items():
        row(group, tally.total(), *(tally[name] for name in outcomes))


def tune(folder: Path, most_cells: int, timeout: float) -> None:
    answers = [ask("tune", file, *CLOCKS, "--timeout", timeout)
               for file, _ in connected_networks(folder, most_cells)]
    proved = sum(answer["tau1"] is not None for answer, _ in answers)
    slowest = seconds_text(max(seconds for _, seconds in answers))
    print(f"{proved} of {len(answers)} networks have a proved configuration; the slowest took {slowest}")
