"""The headers that hull and union know, and --fields for the rest."""
import unittest

from support import ProgramTest

POINTS = "0,0\n4,1\n2,2\n1,5\n"
CORNERS = "number,x,y\n1,4,1\n2,1,5\n3,0,0\n"
UNION = "rectangles,area,perimeter\n2,22,22\n"


class Columns(ProgramTest):
    def save(self, text):
        (self.folder / "in.csv").write_text(text)
        return "in.csv"

    def test_names_of_points(self):
        for header in ("lon,lat", "Easting,Northing", "POINT_X,POINT_Y", "centroid_x,centroid_y",
                       "Longitude,Latitude", "decimalLongitude,decimalLatitude", "xcoord,ycoord"):
            self.assertEqual(self.output("hull", self.save(f"{header}\n{POINTS}")), CORNERS, header)
        self.assertEqual(self.output("hull", self.save("lat,lng\n0,0\n1,4\n5,1\n")), CORNERS)

    def test_two_bare_columns(self):
        for ranks in 1, 3:
            done = self.launch("hull", self.save(POINTS), ranks=ranks)
            self.assertEqual((done.stdout, done.stderr.count("has no header")), (CORNERS, 1))
        self.assertEqual(self.output("hull", "-", stdin=POINTS), CORNERS)
        self.assertIn("--fields", self.refusal("union", self.save("0,0,4,3\n")))

    def test_our_own_table(self):
        self.output("synth", "landscape", "--size", "90x70", "--scale", "8", "-o", "scene.tif")
        self.output("scene.tif", "--columns", "id,centroid_x,centroid_y", "-o", "in.csv")
        self.assertEqual(self.output("hull", "in.csv"),
                         self.output("hull", "in.csv", "--fields", "x=2,y=3"))

    def test_names_of_rectangles(self):
        for text in ("x,y,w,h\n0,0,4,3\n2,2,3,4\n", "left,top,right,bottom\n0,0,4,3\n2,2,5,6\n",
                     "left,top,right,bottom\n0,3,4,0\n2,6,5,2\n", "x1,y1,x2,y2\n4,0,0,3\n2,6,5,2\n",
                     "north,south,east,west\n3,0,4,0\n6,2,5,2\n"):
            self.assertEqual(self.output("union", self.save(text)), UNION, text)
        self.assertIn("line 2", self.refusal("union", self.save("left,top,right,bottom\n4,0,0,3")))
        self.assertIn("--fields", self.refusal("union", self.save("x1,y1,x2,y2,x3,y3\n")))

    def test_fields(self):
        name = self.save("x,y,A,B,dx,dy\n9,9,0,0,4,3\n9,9,2,2,3,4\n")
        for ranks, fields in (1, "x=A,y=4,width=dx,height=dy"), (3, "x=3,y=4,w=5,h=6"):
            self.assertEqual(self.output("union", name, "--fields", fields, ranks=ranks),
                             UNION)
        self.assertEqual(self.output("hull", name, "--fields=x=dx,y=B"),
                         "number,x,y\n1,4,0\n2,3,2\n")
        self.assertIn("x,y", self.refusal("hull", name, "--fields", "z=1", code=2, ranks=2))
        self.assertIn("named C", self.refusal("hull", name, "--fields", "x=A,y=C"))
        self.assertIn("image", self.refusal("hull", "scene.tif", "--fields", "x=1,y=2", code=2))


if __name__ == "__main__":
    unittest.main()
