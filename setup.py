"""Has CMake build the library and the program for pip. CMAKE_ARGS may hold options for it."""
import os
import pathlib
import re
import shlex
import shutil
import subprocess

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.install_scripts import install_scripts

ROOT = pathlib.Path(__file__).resolve().parent


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        # An earlier build may have found the libraries of another environment.
        build = pathlib.Path(self.build_temp).resolve()
        shutil.rmtree(build, ignore_errors=True)
        products = build / "products"
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0))
        for words in (["-S", ROOT, "-B", build, "-DMATHULL_TESTS=OFF",
                       *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
                      ["--build", build, "-j", jobs, "--target", "mathull_cli", "mathull_shared"],
                      ["--install", build, "--component", "wheel", "--prefix", products]):
            subprocess.run(["cmake", *map(str, words)], check=True)
        package = pathlib.Path("python" if self.editable_mode else self.build_lib, "mathull")
        package.mkdir(parents=True, exist_ok=True)
        shutil.copy(products / "libmathull.so.1", package)


class InstallProgram(install_scripts):  # type: ignore[misc]
    """The command `mathull` is the program itself, so that no rank starts a Python."""

    def run(self) -> None:
        super().run()
        self.mkpath(self.install_dir)
        products = pathlib.Path(self.get_finalized_command("build_ext").build_temp, "products")
        self.outfiles.append(shutil.copy(products / "mathull", self.install_dir))


setup(version=re.findall(r"mathull VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("mathull.libmathull", [])],
      cmdclass={"build_ext": BuildWithCMake, "install_scripts": InstallProgram})
