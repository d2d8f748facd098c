"""Prints where this Python looks for packages under a prefix:  site_folder.py PREFIX"""
import pathlib
import site
import sys

libraries = [pathlib.Path(sys.argv[1], name) for name in ("lib", "lib64")]
searched = map(pathlib.Path, [*site.getsitepackages(), site.getusersitepackages()])
usual = libraries[0] / "python{}.{}/site-packages".format(*sys.version_info)
print(next((folder for folder in searched if folder.parents[1] in libraries), usual))
