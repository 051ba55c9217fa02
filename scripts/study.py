#!/usr/bin/env python3
"""Repeats the simulations of arXiv:2203.03297 with build/mepcheck, or $MEPCHECK, and prints Markdown tables."""
import argparse
import csv
import json
import os
import statistics
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

MEPCHECK = os.environ.get("MEPCHECK", str(Path(__file__).resolve().parents[1] / "build" / "mepcheck"))
D = 1e-3
RINGS = [f"ring:{cells}" for cells in (4, 16, 32, 64)]
GRIDS = [f"grid:{side}x{side}" for side in (2, 4, 8, 16)]
HYPERCUBES = [f"hypercube:{dimension}" for dimension in (4, 6, 8, 10)]


class Study:
    def __init__(self, folder: Path, periods: int, seeds: int) -> None:
        self.folder = folder
        self.periods = periods
        self.seeds = seeds

    def simulate(self, graph: str, *flags: str) -> tuple[Any, list[dict[str, str]]]:
        """The summary over all seeds, and the rounds of the first."""
        stem = self.folder / "".join(c if c.isalnum() or c == "." else "_" for c in " ".join([graph, *flags]))
        done = subprocess.run(
            [MEPCHECK, "simulate", graph, "--d", "1ms", "--recipe", "paper", *flags, "--periods", str(self.periods),
             "--seeds", str(self.seeds), "--proof-timeout", "0.01", "--json", "--csv", f"{stem}.csv",
             "--plot", f"{stem}.svg"], check=True, stdout=subprocess.PIPE)
        with open(f"{stem}.csv") as file:
            return json.loads(done.stdout), list(csv.DictReader(file))

    def errors(self, title: str, cases: list[list[str]]) -> None:
        table(title, "Graph and flags", "Settled", "Slowest (τ2)", "Skew in round 1 (d)", "Rounds to skew < d/2",
              "Final skew (d)", "Final sources", "Rounds where e1 grew")
        for case in cases:
            summary, rounds = self.simulate(*case)
            skews = [float(entry["skew"]) / D for entry in rounds]
            e1 = [float(entry["e1"]) for entry in rounds]
            last = rounds[-len(rounds) // 10:]
            sources = statistics.mean(int(entry["source"]) for entry in last) / summary["cells"]
            row(f"`{' '.join(case)}`", self.count(summary, "settled"), f"{self.slowest(summary):.2f}",
                f"{skews[0]:.2f}", next((k for k, skew in enumerate(skews, 1) if skew < 0.5), "never"),
                f"{statistics.mean(skews[-len(last):]):.3f}", f"{sources:.0%}",
                sum(after > before for before, after in zip(e1, e1[1:])))

    def faults(self, title: str, cases: list[list[str]]) -> None:
        table(title, "Graph and flags", "Ever quiet", "Last round one-shot", "Share of one-shot rounds",
              "Mean skew of the last tenth (d)")
        for case in cases:
            summary, rounds = self.simulate(*case)
            last = [float(entry["skew"]) / D for entry in rounds[-len(rounds) // 10:]]
            clean = sum(entry["one_shot"] == "1" for entry in rounds)
            row(f"`{' '.join(case)}`", self.count(summary, "settled"), self.count(summary, "stable"),
                f"{clean} of {len(rounds)}", f"{statistics.mean(last):.2f}" if last else "no rounds")

    def count(self, summary: Any, key: str) -> str:
        return f"{sum(trial[key] is not None for trial in summary['trials'])} of {self.seeds}"

    def slowest(self, summary: Any) -> float:
        return float(summary["settle"]["longest"]) * self.periods / float(Fraction(summary["trials"][0]["end"]))


def row(*fields: object) -> None:
    print("| " + " | ".join(map(str, fields)) + " |", flush=True)


def table(title: str, *names: str) -> None:
    print(f"\n### {title}\n")
    row(*names)
    row(*["---"] * len(names))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, help="keep each experiment's CSV and plot in this folder")
    parser.add_argument("--periods", type=int, default=2000, help="the length of each run (default 2000)")
    parser.add_argument("--seeds", type=int, default=10, help="runs for each experiment, at least 2 (default 10)")
    arguments = parser.parse_args()
    drift = ["--rho", "1e-4"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.output or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        study = Study(folder, arguments.periods, arguments.seeds)
        study.errors("Without drift", [[graph] for graph in RINGS + GRIDS[1:]])
        study.errors("With drift", [[graph, *drift] for graph in GRIDS + HYPERCUBES])
        study.errors("With a least delay",
                     [["grid:8x8", "--dmin", "0.5ms", "--compensation", mode] for mode in ("none", "advance", "delay")])
        study.faults("With faults", [*(["grid:16x16", *drift, "--omission", p]
                                       for p in ("0.01", "0.1", "0.2", "0.3", "0.35", "0.4", "0.5")),
                                     ["grid:16x16", *drift, "--dead", "17,100,200"],
                                     ["grid:16x16", *drift, "--babbler", "100"]])


if __name__ == "__main__":
    main()
