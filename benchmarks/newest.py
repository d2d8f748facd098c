"""The newest peers: conda-forge's where micromamba is present, and else the system's.

Each has an environment of its own under build/peers, because together they resolve to older
versions. Delete that folder to get later releases.
"""
import os
import pathlib
import shutil
import subprocess

from stopwatch import ROOT

PACKAGES = {
    "opencv": ["libopencv>=5"],
    "gdal": ["gdal>=3.13", "libgdal-arrow-parquet", "scikit-image"],
}


def prefix_of(peer: str) -> pathlib.Path:
    """The folder above the peer's bin, include and lib. Installs it if need be."""
    prefix = ROOT / "build/peers" / peer
    if not prefix.exists() and shutil.which("micromamba"):
        subprocess.run(["micromamba", "create", "--yes", "--quiet", "--prefix", prefix,
                        "--root-prefix", ROOT / "build/micromamba", "--override-channels",
                        "--channel", "conda-forge", *PACKAGES[peer]], check=True)
    os.environ["PROJ_NETWORK"] = "OFF"  # conda's PROJ would fetch datum grids
    return prefix if prefix.exists() else pathlib.Path("/usr")


def gdal_version() -> str:
    words = subprocess.check_output([prefix_of("gdal") / "bin/gdalinfo", "--version"], text=True)
    return words.split(",")[0]
