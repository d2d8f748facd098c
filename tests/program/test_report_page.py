"""mathull-report. report_version_1.json is never to change: every release must read it."""
import base64
import copy
import html
import json
import math
import os
import re
import shutil
import subprocess
import sys
import unittest
from xml.etree import ElementTree

from support import ROOT, ProgramTest

sys.path.insert(0, str(ROOT / "python"))
from mathull_report import findings, link_plots, reports, studies, theory, words  # noqa: E402

STORED = ROOT / "tests/released/report_version_1.json"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
ODD = "<script>alert(1)</script> \"'$x^$ λ 森"

# Opens the page in a frame, since the page itself allows no script.
VIEWER = """<iframe src="page.html" width="1000" height="800" onload="
  const page = this.contentDocument;
  page.querySelectorAll('details').forEach(fold => fold.open = true);
  document.body.textContent = JSON.stringify({
    title: page.title, scripts: page.scripts.length, text: page.body.innerText,
    widths: [...page.images].map(image => image.naturalWidth),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    lost: [...page.links].filter(link => !page.querySelector(link.hash)).length})"></iframe>"""


def texts_in_pictures(page):
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    return ["".join(ElementTree.fromstring(base64.b64decode(one)).itertext()) for one in pictures]


def variant(ranks, seconds, topology="mesh", size=1000, **changes):
    """The stored report, as if from another run. Its links stay those of the first four ranks."""
    report = json.loads(STORED.read_text())
    report.update(topology=topology, seconds=seconds, grid={"rows": 4, "cols": ranks // 4},
                  by_rank=[{"block": rank, "parent": None} for rank in range(ranks)])
    report["input"]["size"] = size
    report.update(changes)
    for phase in report["phases"]:
        for key in reports.ACTIVITIES.values():
            phase[key]["by_rank"] *= ranks // 4
    return report


class PageTest(ProgramTest):
    def draw(self, *arguments, script=ROOT / "scripts/mathull-report"):
        return subprocess.run([script, *map(str, arguments)], cwd=self.folder, capture_output=True,
                              text=True, errors="replace", timeout=120)

    def page(self, *arguments, **how):
        done = self.draw(*arguments, **how)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def save(self, name, report):
        (self.folder / name).write_text(json.dumps(report))
        return name

    def view(self):
        (self.folder / "viewer.html").write_text(VIEWER)
        shown = subprocess.run(
            [CHROMIUM, "--headless", "--no-sandbox", "--disable-gpu", "--no-first-run",
             "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
             "--allow-file-access-from-files", f"--user-data-dir={self.folder}/profile",
             "--dump-dom", (self.folder / "viewer.html").as_uri()],
            capture_output=True, text=True, timeout=120, check=True).stdout
        return json.loads(html.unescape(re.search("<body>(.*)</body>", shown, re.S)[1]))

    def test_an_installed_copy_reads_version_1(self):
        (self.folder / "bin").mkdir()
        script = shutil.copy(ROOT / "scripts/mathull-report", self.folder / "bin")
        shutil.copytree(ROOT / "python/mathull_report",
                        self.folder / "share/mathull/mathull_report")
        page, stored = self.page(STORED, script=script), json.loads(STORED.read_text())
        for text in (f"<dd>{stored['messages']['total']}</dd>", "Virtual hosts", "Set-up. ",
                     '<main><p class="finding">On a ', "The whole job is predicted at",
                     words.seconds(stored["communication_seconds"]["predicted"])):
            self.assertIn(text, page)
        self.assertIn("Traffic matrix", texts_in_pictures(page)[2])
        self.assertNotRegex(page, r'(src|href)="(?!data:|#)|url\(|@import')

    def test_new_reports_keep_the_keys_of_version_1(self):
        def keys(value, path=""):
            if isinstance(value, list):
                return set().union(*(keys(item, path) for item in value))
            pairs = value.items() if isinstance(value, dict) and path != "/settings" else ()
            return {path}.union(*(keys(item, f"{path}/{key}") for key, item in pairs))

        stored = json.loads(STORED.read_text())
        fit = stored["model"]["between_hosts"]
        self.save("probe.json", {"format": "mathull-probe", "version": 1, "within_host": fit,
                                 "between_hosts": fit})
        self.output("synth", "spiral", "--size", 300, "-o", "scene.tif")
        self.output("scene.tif", "--predict", "probe.json", "--report", "new.json", ranks=2)
        new = json.loads((self.folder / "new.json").read_text())
        self.assertEqual(keys(stored) - keys(new), set())

    def test_runs_are_sorted_into_studies(self):
        runs = [reports.parse_run(variant(*how), "", group) for group, *how in [
            ("", 4, 8), ("", 16, 9), ("", 16, 4), ("", 16, 1), ("", 16, 5, "hypercube"),
            ("", 16, 10, "mesh", 4000), ("other network", 64, 1)]]
        [strong], [weak] = studies.strong_scalings(runs), studies.weak_scalings(runs)
        self.assertEqual([strong.efficiency(run) for run in strong.series["mesh"]], [1, 0.5])
        self.assertEqual([weak.efficiency(run) for run in weak.series["mesh"]], [1, 0.8])
        self.assertEqual(studies.comparisons(runs), [[runs[4], runs[2]]])

    def test_the_finding_trusts_no_time_of_ranks_that_shared_cores(self):
        def finding(shared_cores, predicted):
            runs = [reports.parse_run(variant(
                4, 1, topology, shared_cores=shared_cores, rounds=rounds, word_steps=steps,
                communication_seconds={"measured": measured, "predicted": predicted and guess}),
                "", "") for topology, rounds, steps, measured, guess in [
                    ("hypercube", 10, 900, 0.001, 0.005), ("mesh", 30, 800, 0.003, 0.006),
                    ("pyramid", 20, 700, 0.002, 0.004)]]
            return findings.finding(runs, [])

        self.assertRegex(finding(False, True), "^The hypercube was cheapest .* with 1 ms of "
                         "communication against 2 ms on the pyramid and 3 ms on the mesh. Beside "
                         "the mesh, its longest chain of messages had 10 rounds against 30.$")
        self.assertRegex(finding(True, True), "^The pyramid .* a predicted 4 ms")
        self.assertRegex(finding(True, None), "^The pyramid .* 700 word steps .* Neither")
        twins = [reports.parse_run(variant(4, 1, name), "", "") for name in ("mesh", "pyramid")]
        self.assertIn("No topology was clearly cheapest", findings.finding(twins, []))

    def test_the_theory_fits_the_grid_and_the_method(self):
        self.output("synth", "landscape", "--size", "64x4096", "--scale", 16, "-o", "tall.tif")
        self.output("synth", "landscape", "--size", 256, "--scale", 16, "-o", "square.tif")
        for name, command, grids in [
                ("√P", "hull square.tif --topology mesh", ["2x2", "6x6"]),
                ("P", "hull square.tif --topology mesh", ["1x4", "1x36"]),
                ("log P × bands", "figures tall.tif", [4, 16]),
                ("log² P", "figures square.tif --method miller-stout", ["2x2", "4x4"]),
                ("log P × log rows", "mat square.tif --method two-pass", ["4x1", "32x1"])]:
            runs = []
            for grid in grids:
                layout = ["--threads", grid] if isinstance(grid, int) else [
                    "--grid", grid, "--threads", math.prod(map(int, grid.split("x")))]
                self.output(*command.split(), *layout, "-o", "t.csv", "--report", "run.json")
                runs.append(reports.read(str(self.folder / "run.json")))
            term = theory.rounds_of(runs)
            few, many = (run.rounds / term.at(run) for run in runs)
            self.assertEqual(term.name, name)
            self.assertAlmostEqual(many / few, 1, delta=0.35, msg=name)

    def test_every_link_of_a_pyramid_is_drawn(self):
        for ranks, *layout in (5, "--levels=dedicated"), (6, "--topology=pyramid"):
            self.output("synth", "noise", "--size", 64, "-o", "scene.tif", "--report", "run.json",
                        *layout, ranks=ranks)
            run = reports.read(str(self.folder / "run.json"))
            view = link_plots.Levels(run)
            self.assertEqual(len({place for _, place in view.marks}), len(view.marks))
            for _, a, b in link_plots.link_loads(run):
                ends = [{rank for rank, place in view.marks if place in path}
                        for path in view.paths(a, b)]
                self.assertTrue(ends and all(pair == {a, b} for pair in ends), (a, b))

    @unittest.skipUnless(CHROMIUM, "needs Chromium")
    def test_a_browser_shows_every_picture_and_odd_names_as_text(self):
        runs = [variant(4, 8), variant(16, 4), variant(16, 5, "hypercube"),
                variant(16, 10, size=4000)]
        for run in runs:
            run["phases"][1]["name"] = "_<b>$x^$\1森"
            run["input"]["name"] = ODD.replace("/", "")
        names = [self.save(f"<i>{i}" + os.fsdecode(b"\xff.json"), run)
                 for i, run in enumerate(runs)]
        self.output("probe", "--largest", 64, "-o", "probe.json", ranks=2)
        self.page("probe.json", "--group", ODD, *names, "--title", ODD, "--details", 1,
                  "-o", "page.html")
        seen = self.view()
        self.assertEqual([seen[key] for key in ("title", "scripts", "overflow", "lost")],
                         [ODD, 0, 0, 0])
        self.assertEqual([width > 500 for width in seen["widths"]], [True] * 9)
        for text in "Strong scaling", "Weak scaling", "Topologies", "Probes", "<i>2\ufffd", "50%":
            self.assertIn(text, seen["text"])
        pictures = texts_in_pictures((self.folder / "page.html").read_text())
        self.assertIn("O(rows + columns)", pictures[0])
        self.assertIn("_<b>$x^$\ufffd森", pictures[2])

    def test_bad_input_gets_one_line_and_leaves_the_page_alone(self):
        stored = json.loads(STORED.read_text())
        stray = copy.deepcopy(stored)
        stray["links"][0]["to"] = 99
        (self.folder / "page.html").write_text("earlier")
        (self.folder / "cut.json").write_text(STORED.read_text()[:500])
        causes = {"absent.json": "cannot read", "cut.json": "not JSON",
                  self.save("list.json", []): "not a report",
                  self.save("trace.json", {"traceEvents": []}): "is a trace",
                  self.save("later.json", {**stored, "version": 2}): "has format version 2",
                  self.save("nan.json", {**stored, "seconds": float("nan")}): "is damaged",
                  self.save("stray.json", stray): "is damaged"}
        for name, cause in causes.items():
            done = self.draw(STORED, name, "-o", "page.html")
            self.assertEqual(done.returncode, 1)
            self.assertRegex(done.stderr, rf"\Amathull-report: {name}: {cause}.*\n\Z")
        self.assertEqual(self.draw("page.html", "-o", "page.html").returncode, 2)
        self.assertEqual((self.folder / "page.html").read_text(), "earlier")

    def test_a_lone_rank_is_drawn_and_a_full_disk_is_told(self):
        self.output("synth", "noise", "--size", 64, "-o", "scene.tif", "--report", "run.json")
        done = self.draw("run.json", "-o", "/dev/full")
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, r"\Amathull-report: /dev/full: cannot write.*\n\Z")


if __name__ == "__main__":
    unittest.main()
