"""What happens to the earlier file's links and side files when an output takes its name."""
import subprocess
import unittest

from support import ProgramTest


class Replacing(ProgramTest):
    def setUp(self):
        super().setUp()
        self.output("synth", "noise", "--size", 64, "-o", "scene.tif")

    def names(self, pattern):
        return sorted(path.name for path in self.folder.glob(pattern))

    def touch(self, *names):
        for name in names:
            (self.folder / name).touch()

    def test_what_gdal_kept_beside_a_raster_goes_with_it(self):
        self.output("scene.tif", "--labels", "ids.tif")
        for words in ("gdaladdo -q -ro ids.tif 2", "gdalinfo -stats ids.tif"):
            subprocess.run(words.split(), cwd=self.folder, check=True, capture_output=True)
        self.touch("ids.tif.msk", "ids.tif.notes", "ids.tfw")
        before = self.names("ids.*")
        self.assertLessEqual({"ids.tif.ovr", "ids.tif.aux.xml"}, set(before))
        self.refusal("scene.tif", "--labels", "ids.tif", "-o", "/dev/full")
        self.assertEqual(self.names("ids.*"), before)
        self.output("scene.tif", "--labels", "ids.tif", ranks=2)
        self.assertEqual(self.names("ids.*"), ["ids.tfw", "ids.tif", "ids.tif.notes"])

    def test_each_format_has_its_own_side_files(self):
        self.touch("a.gpkg-wal", "a.gpkg-shm", "a.gpkg-journal", "a.png.aux.xml", "a-journal")
        self.output("scene.tif", "-o", "a.gpkg", "--picture", "a.png", "--traffic", "a")
        self.assertEqual(self.names("a*"), ["a", "a-journal", "a.gpkg", "a.png"])

    def test_side_files_under_both_names_of_a_link(self):
        self.touch("ids.tif", "ids.tif.ovr", "ids-link.tif.ovr", "real.gpkg")
        (self.folder / "ids-link.tif").symlink_to("ids.tif")
        self.output("scene.tif", "--labels", "ids-link.tif")
        self.assertEqual(self.names("ids*"), ["ids-link.tif", "ids.tif"])
        (self.folder / "link.gpkg").symlink_to("real.gpkg")
        (self.folder / "real.gpkg-wal").write_text("edits")
        self.assertIn("unsaved changes", self.refusal("scene.tif", "-o", "link.gpkg"))

    def test_an_input_is_never_removed_as_a_side_file(self):
        (self.folder / "scene.tif").rename(self.folder / "ids.tif.ovr")
        self.assertIn("is an input", self.refusal("ids.tif.ovr", "--labels", "ids.tif", code=2))
        self.assertEqual(self.names("*"), ["ids.tif.ovr"])

    def test_dangling_links_are_followed(self):
        (self.folder / "far").mkdir()
        (self.folder / "first.csv").symlink_to(self.folder / "far/second.csv")
        (self.folder / "far/second.csv").symlink_to("third.csv")
        self.output("scene.tif", "-o", "first.csv")
        self.assertTrue((self.folder / "first.csv").is_symlink())
        self.assertEqual((self.folder / "far/third.csv").read_text(), self.output("scene.tif"))

    def test_links_that_lead_nowhere_are_refused(self):
        for name, content, cause in (("loop.csv", "loop.csv", "symbolic links"),
                                     ("lost.csv", "absent/table.csv", "No such file")):
            (self.folder / name).symlink_to(content)
            self.assertRegex(self.refusal("scene.tif", "-o", name), f"{name}: .*{cause}")
            self.assertTrue((self.folder / name).is_symlink())


if __name__ == "__main__":
    unittest.main()
