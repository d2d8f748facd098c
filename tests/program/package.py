"""The Python package of this checkout, on the library that was built beside the program."""
import os
import pathlib
import sys

from support import MATHULL, ROOT

os.environ["MATHULL_LIBRARY"] = str(pathlib.Path(MATHULL).with_name("libmathull.so.1"))
os.environ["PYTHONPATH"] = str(ROOT / "python")
sys.path.insert(0, os.environ["PYTHONPATH"])
import mathull  # noqa: E402, F401
