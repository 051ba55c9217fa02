import shutil
import unittest

from exports import questions
from support import ProductTest


@unittest.skipUnless(shutil.which("tck-reach"), "tck-reach is not on the PATH")
class TChecker(ProductTest):
    def test_tchecker_agrees(self):
        for arguments, unsettled in questions(1):
            model = self.mepcheck("export", *arguments, "--format", "tchecker").stdout
            report = self.call("tck-reach", "-a", "covreach", "-l", "unsettled", stdin=model).stdout
            self.assertIn(f"REACHABLE {str(unsettled).lower()}", report, arguments)
