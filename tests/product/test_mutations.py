"""Running the breaks takes too long for every change, but their table must not rot."""
from support import SOURCE, ProductTest


class Mutations(ProductTest):
    def test_every_break_still_finds_its_place(self):
        self.assertGreater(len(self.call(SOURCE / "scripts/mutate.py", "--list").stdout.splitlines()), 100)
