"""Times the proofs and counterexamples for firmware that docs/performance.md lists."""
from pathlib import Path

from measure import ROOT, heading, mepcheck, row, seconds_text

TREE = "tree:4x3 --d 2ms --rho 40ppm --tau0 50ms --tau2 1s --tick 1us".split()
KDL = "--d 1ms --rho 100ppm --tau0 800ms --tau2 60s --tick 1us".split()
TABLE = "tree:4x3 --d 1ms --rho 100ppm --tau0 5ms --tau2 60ms".split()
STYLES = ["timestamp", "phases", "countdown"]
FAULTS = """ONE_COUNTER_VALUE ONE_SEQUENCE_NUMBER ONE_EARLY_TICK HUNDREDTH_REJECTION DEAF_PORT LAST_PORT NEVER_EXCITED
LATE_TIMEOUT OVERFLOW OUT_OF_BOUNDS SPIN""".split()


def check(what: str, *arguments: object) -> None:
    result = mepcheck("check", *arguments, "--json")
    row(what, result.json()["verdict"], seconds_text(result.seconds))


def faults(style: str) -> None:
    results = [mepcheck("check", *TREE, "--firmware", ROOT / "tests/firmware/cases.c", "--json", "--timeout", 30,
                        f"--cflags=-DSTYLE={style} -DFAULT={fault}") for fault in FAULTS]
    shown = sum(result.json()["verdict"] == "unsafe" for result in results)
    row(f"{len(FAULTS)} planted faults in the style `{style}`, on the tree", f"{shown} unsafe",
        f"at most {seconds_text(max(result.seconds for result in results))}")


def run(zoo: Path | None) -> None:
    heading("Code", "Result", "Time")
    for style in STYLES:
        source = ROOT / f"examples/firmware/{style}.c"
        check(f"`{style}.c` on the tree", *TREE, "--firmware", source)
        if zoo:
            check(f"`{style}.c` on `Kdl`", zoo / "Kdl.graphml", *KDL, "--firmware", source)
    for style in ("TIMESTAMP", "PHASES", "COUNT_DOWN"):
        faults(style)
    check("`libcell.so` on the tree", *TABLE, "--cell", ROOT / "build/libcell.so")
