import json

from support import ProductTest


class Audit(ProductTest):
    def test_the_default_audit_decides_every_claim(self):
        claims = self.result("audit", "--timeout", 600, "--html", "audit.html", status=1)["claims"]
        refuted = {claim["name"]: claim["trace"] for claim in claims if claim["status"] == "refuted"}
        self.assertEqual(set(refuted), {"lemma2", "lemma4", "corollary1", "lemma5-convergence", "lemma5-deadline",
                                        "lemma5-separation"})
        self.assertEqual({claim["status"] for claim in claims}, {"refuted", "holds"})
        for name, trace in refuted.items():
            self.assertEqual(self.result("replay", "-", stdin=json.dumps(trace), status=1)["property"], name)
        self.assertEqual(self.read("audit.html").count('<section class="run'), len(refuted))

    def test_a_search_that_was_cut_short_does_not_hold(self):
        claims = self.result("audit", "--timeout", 0.01, "--property", "lemma4", status=3)["claims"]
        self.assertEqual(claims[0]["status"], "unknown")
