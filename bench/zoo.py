"""Decides and tunes the networks of the Internet Topology Zoo."""
from collections import Counter
from pathlib import Path
from typing import Any

from measure import MEPCHECK, heading, row, seconds_text, timed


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


def decide(folder: Path, most_cells: int, timeout: float, drift: bool) -> None:
    timing = ["--d", "1ms", "--rho", "1e-4"] if drift else ["--d", "1"]
    verdicts: Counter[str] = Counter()
    heading("Network", "Cells", "D", "L", "The paper's recipe", "Convergence by", "Time")
    for file, info in connected_networks(folder, most_cells):
        answer, seconds = ask("check", file, *timing, "--recipe", "paper", "--timeout", timeout)
        verdicts[answer["verdict"]] += 1
        row(file.stem, info["cells"], info["diameter"], info["longest_path"]["upper"], answer["verdict"],
            answer["properties"][0]["engine"], seconds_text(seconds))
    print(f"\n{verdicts['safe']} safe, {verdicts['unsafe']} unsafe and {verdicts['unknown']} unknown")


def tune(folder: Path, most_cells: int, timeout: float) -> None:
    answers = [ask("tune", file, "--d", "1ms", "--rho", "1e-4", "--timeout", timeout)
               for file, _ in connected_networks(folder, most_cells)]
    proved = sum(answer["tau1"] is not None for answer, _ in answers)
    slowest = seconds_text(max(seconds for _, seconds in answers))
    print(f"{proved} of {len(answers)} networks have a proved configuration; the slowest took {slowest}")
