"""What users type, and what they see on standard error."""
import re
import unittest

import numpy

from pixels import PixelTest
from support import ROOT


class CommandLine(PixelTest):
    def setUp(self):
        super().setUp()
        self.save(numpy.uint8([[1, 1, 0, 0], [0, 0, 0, 2], [0, 0, 2, 0]]))

    def test_slips_get_a_suggestion(self):
        for words, suggestion in ((["--selct", "1"], "--select"), (["-o", "a.cvs"], ".csv"),
                                  (["--columns", "id,pixles"], "pixels")):
            self.assertIn(f"did you mean {suggestion}?", self.refusal("scene.tif", *words, code=2))
        self.assertIn("did you mean hull?", self.refusal("hul", "scene.tif", code=2, ranks=2))

    def test_wrong_values_are_misuse(self):
        for words in (["--select", "3..1"], ["--norm", "0.5"], ["--connectivity=6"], ["--bits=8"],
                      ["--grid", "2x2"], ["--columns", "id,id"], ["--select", "0...5"]):
            self.refusal("scene.tif", *words, code=2)
        self.assertIn("use 1 or 5", self.refusal("scene.tif", "--topology", "pyramid", "--levels",
                                                 "dedicated", code=2, ranks=2))

    def test_help_is_also_a_word(self):
        self.assertEqual(self.output("help"), self.output("--help"))
        self.assertEqual(self.output("help", "mat"), self.output("mat", "--help"))

    def test_summary_and_quiet(self):
        self.assertRegex(self.launch("scene.tif").stderr, "3 figures of 4 pixels .* 1 rank")
        self.assertEqual(self.launch("scene.tif", "--quiet").stderr, "")
        self.assertRegex(self.output("--version"), r"^mathull \d+\.\d+\.\d+")

    def test_no_figures_give_the_header_alone(self):
        self.assertEqual(self.output("scene.tif", "--select=7", "--columns=id,holes", ranks=2),
                         "id,holes\n")

    def test_angles_and_places(self):
        columns = ("orientation_deg,bearing_deg,rect_angle_deg,rect_bearing_deg,circle_x,circle_y,"
                   "min_x,min_y,max_x,max_y")
        self.assertEqual(
            self.output("scene.tif", "--connectivity", 8, "--pixels-as", "points", "--columns",
                        columns).splitlines()[1:],
            ["0,90,0,90,500010,4999995,500000,4999990,500020,5000000",
             "45,45,45,45,500030,4999980,500020,4999970,500040,4999990"])

    def test_the_manual_lists_every_column_and_option(self):
        manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
        listed = self.output("--help").split("Columns:")[1].split("Of choices")[0]
        names = ", ".join(re.findall(r"^  (\w+(?:, \w+)*)", listed, re.M)).split(", ")
        self.assertEqual(list(self.rows("scene.tif", "--columns", ",".join(names))[0]), names)
        for command in self.output("--list-words").split("\n--")[0].split():
            names += re.findall(r"^--\S+", self.output(command, "--list-words"), re.M)
        self.assertEqual([name for name in names if not re.search(f"`{name}[` =]", manual)], [])


if __name__ == "__main__":
    unittest.main()
