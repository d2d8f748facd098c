"""The commands that the manual shows work and print what it says, and its links lead somewhere."""
import os
import pathlib
import re
import shutil
import subprocess
import sys
import unittest

import package  # noqa: F401, for the pages' Python
from support import MATHULL, ROOT, ProgramTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHOWN_OUTPUT = re.compile(r"^```\n\n```csv\n(.*?)^```", re.M | re.S)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def script_of(page):
    """Its shell blocks, and then its Python blocks as one program. Those marked py or console
    need more than the tests have."""
    shell, python = ("".join(re.findall(rf"^```{kind}\n(.*?)^```", page.read_text(), re.M | re.S))
                     for kind in ("sh", "python"))
    return shell + (f"{sys.executable} -B <<'END'\n{python}END\n" if python else "")


class Docs(ProgramTest):
    def make_tools(self):
        tools = self.folder / "bin"
        tools.mkdir()
        (tools / "mathull").symlink_to(pathlib.Path(MATHULL).resolve())
        (tools / "mathull-report").symlink_to(ROOT / "scripts/mathull-report")
        launcher = shutil.which(os.environ.get("MPIEXEC", "mpiexec"))
        (tools / "mpirun").write_text(
            f'#!/bin/sh\nshift\nMPIEXEC="{launcher}" exec "{ROOT}/tests/launch" "$@"\n')
        (tools / "mpirun").chmod(0o755)
        return tools

    def test_every_example_runs(self):
        environment = {**os.environ, "PATH": f"{self.make_tools()}:{os.environ['PATH']}"}
        self.output("synth", "landscape", "--size", 512, "--scale", 64, "-o", "scene.tif")
        scripts = {page: script_of(page) for page in PAGES}
        self.assertTrue(any(scripts.values()))
        for page, script in scripts.items():
            with self.subTest(page=page.name):
                folder = self.folder / page.stem
                folder.mkdir()
                shutil.copy(self.folder / "scene.tif", folder)
                done = subprocess.run(["bash", "-ec", script], cwd=folder, env=environment,
                                      stdin=subprocess.DEVNULL, capture_output=True, text=True)
                self.assertEqual(done.returncode, 0, done.stderr)
                for shown in SHOWN_OUTPUT.findall(page.read_text()):
                    self.assertIn(shown, done.stdout)

    def test_links_lead_to_files_and_headings(self):
        for page in (*PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"):
            for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
                target = page.parent / name if name else page
                with self.subTest(page=page.name, link=f"{name}#{anchor}"):
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(target))
        index = PAGES[0].read_text()
        self.assertEqual([page.name for page in PAGES[1:] if page.name not in index], [])


if __name__ == "__main__":
    unittest.main()
