"""benchmarks/bounds.py knows the program's commands and phases, and fits exponents rightly."""
import sys
import unittest

from support import MATHULL, ROOT, ProgramTest

sys.path.insert(0, str(ROOT / "benchmarks"))
import bounds  # noqa: E402
from bounds_cases import CASES  # noqa: E402
from mathull_report import growth  # noqa: E402


class BoundsTest(ProgramTest):
    def test_every_claim_names_phases_that_send_messages(self):
        runner = bounds.Runner(MATHULL, self.folder)
        for case in CASES:
            for claim, curve in zip(case.claims, bounds.measure(runner, case, "pyramid", [4], 1)):
                self.assertGreater(curve[16], 0, claim.name)

    def test_fits(self):
        sizes = [16, 64, 256]
        self.assertAlmostEqual(growth.exponent(sizes, [7 * size ** 0.25 for size in sizes]), 0.25)
        self.assertAlmostEqual(growth.Growth("", 0.5, 2, -1).at(256), 16 * 64 / 3)
        self.assertEqual([round(value, 9) for value in growth.fitted([1, 4], [8, 8])], [4, 16])


if __name__ == "__main__":
    unittest.main()
