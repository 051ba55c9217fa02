import csv
import os
import unittest
from pathlib import Path

from support import ProductTest


@unittest.skipUnless(os.environ.get("MEPCHECK_ZOO"), "MEPCHECK_ZOO does not name a copy of the Topology Zoo")
class Zoo(ProductTest):
    def test_both_formats_agree_with_the_facts(self):
        zoo = Path(os.environ["MEPCHECK_ZOO"])
        with open(zoo / "facts.csv") as file:
            facts = list(csv.DictReader(file))
        self.assertGreater(len(facts), 200)
        for row in facts:
            for form in ("gml", "graphml"):
                info = self.result("info", zoo / form / f"{row['network']}.{form}")
                found = {**info, **info["circumference"]}
                expected = {**row, "lower": row["circumference"], "upper": row["circumference"]}
                for key in ("cells", "links", "components", "diameter", "lower", "upper"):
                    if expected[key]:
                        self.assertEqual(found[key], int(expected[key]), (row["network"], form, key))
