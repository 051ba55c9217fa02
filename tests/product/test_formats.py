"""Files that a release wrote must open in every later one. Add to tests/data, but never rewrite what is there."""
import re

from support import SOURCE, ProductTest

DATA = SOURCE / "tests/data"


class Formats(ProductTest):
    def test_traces(self):
        self.assertEqual(self.result("replay", DATA / "mep-trace-1.json", status=1)["property"], "convergence")
        self.assertEqual(self.result("replay", DATA / "mep-cell-trace-1.json", status=1)["property"], "closure")
        example = re.search(r"```json\n(.*?)```", (SOURCE / "docs/traces.md").read_text(), re.S)[1]
        self.mepcheck("replay", "-", stdin=example, status=1)

    def test_a_sweep_resumes(self):
        stored = (DATA / "mep-sweep-1.jsonl").read_text()
        self.mepcheck("sweep", "ring:3..4", "--d", 1, "--tau0", "4", "--tau1", 20, "-o", self.write("old", stored),
                      status=1)
        self.assertEqual(self.read("old"), stored)

    def test_a_suite_and_its_baseline(self):
        result = self.result("guard", DATA / "mep-suite-1.toml", "--baseline", DATA / "mep-baseline-1.json")
        self.assertEqual((len(result["cases"]), result["notes"]), (2, []))
