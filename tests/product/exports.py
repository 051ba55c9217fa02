"""Holds another tool's answers on our exported models against the known settle times."""
import csv
from fractions import Fraction

from support import SOURCE


def questions(every):
    """Yields the arguments of `export`, and whether some run is then unquiet beyond the limit."""
    with open(SOURCE / "tests/data/settle.csv") as file:
        rows = [row for row in csv.DictReader(file) if int(row["cells"]) <= 3 and row["rho"] in ("0", "0.25")]
    drifting = [row for row in rows if row["rho"] != "0" and row["cells"] == "2"]
    for row in [row for row in rows if row["rho"] == "0"][::every] + drifting:
        system = ["g6:" + row["graph6"]]
        for name in ("d", "dmin", "rho", "tau0", "tau1"):
            system += ["--" + name, row[name]]
        if row["settle"] == "never":
            yield system, True
        else:
            yield [*system, "--max-settle", row["settle"]], False
            yield [*system, "--max-settle", Fraction(row["settle"]) - Fraction(1, 100)], True
