"""What is run, on which inputs, and the bound against which each part of it is held."""
import sys
from dataclasses import dataclass

import bounds_inputs as inputs
from stopwatch import ROOT

sys.path.insert(0, str(ROOT / "python"))
from mathull_report.growth import Growth  # noqa: E402

TOPOLOGIES = {"hypercube": "--topology hypercube --grid square",
              "mesh": "--topology mesh --grid square",
              "pyramid": "--topology pyramid --levels dedicated"}

LOG, LOG_SQUARED = Growth("log n", logs=1), Growth("log² n", logs=2)
SLOPE_SEARCH = Growth("log² n / log log n", logs=2, log_logs=-1)
SIXTH_ROOT, FOURTH_ROOT = Growth("⁶√n", 1 / 6), Growth("⁴√n", 1 / 4)
CUBE_ROOT, ROOT_OF_N = Growth("³√n", 1 / 3), Growth("√n", 1 / 2)
FOURTH_ROOT_LOG, CUBE_ROOT_LOG = Growth("⁴√n log n", 1 / 4, 1), Growth("³√n log n", 1 / 3, 1)


@dataclass(frozen=True)
class Claim:
    """These phases of a job take so many word steps on that machine."""
    name: str
    source: str
    phases: tuple[str, ...]
    bound: Growth
    machine: str = "pyramid"


@dataclass(frozen=True)
class Case:
    words: str  # of the command line, but for the input and the ranks
    inputs: tuple[inputs.Maker, ...]
    claims: tuple[Claim, ...]
    stdin: str = ""

    @property
    def phases(self) -> set[str]:
        return {phase for claim in self.claims for phase in claim.phases}


MANY_FIGURES = inputs.noise, inputs.stripes, inputs.snake, inputs.rings
CONVEX_SETS = inputs.disc, inputs.sliver, inputs.triangle
ANY_SETS = *CONVEX_SETS, inputs.noise
THICK_SETS = inputs.full, inputs.disc, inputs.triangle
HULLS = "--columns id,extreme_count,convex,straight"
NO_PAPER = "no paper's"


def hull(method: str, source: str, bound: Growth, machine: str,
         makers: tuple[inputs.Maker, ...] = ANY_SETS) -> Case:
    return Case(f"hull --method {method}", makers,
                (Claim(f"hull, {method}", source, ("search",), bound, machine),))


def mat(method: str, source: str, bound: Growth, *phases: str) -> Case:
    return Case(f"mat --method {method}", THICK_SETS, (
        Claim(f"mat, {method}", source, ("runs", "sides", "squares", *phases), bound,
              "hypercube"),))


def union(method: str, source: str, bound: Growth, *phases: str) -> Case:
    return Case(f"union --method {method}", (inputs.bars, inputs.stairs),
                (Claim(f"union, {method}", source, phases, bound, "hypercube"),))


CASES = [
    Case(f"figures --method miller-stout {HULLS}", MANY_FIGURES, (
        Claim("Labels, miller-stout", "Lemma 1, Theorem 23", ("components",), FOURTH_ROOT),
        Claim("Hulls, miller-stout", "Theorem 13", ("tangents", "corners"), FOURTH_ROOT_LOG))),
    Case(f"figures --method merge {HULLS}", MANY_FIGURES, (
        Claim("Labels and hulls, merge", "Section 7, a quadtree", ("merge",), ROOT_OF_N),)),
    Case(f"figures --by value --method miller-stout {HULLS}", (inputs.twins,), (
        Claim("By value, miller-stout", "Theorem 16", ("components", "tangents", "corners"),
              ROOT_OF_N),)),
    Case(f"figures --by value --method merge {HULLS}", (inputs.twins,), (
        Claim("By value, merge", "Theorem 16", ("merge",), ROOT_OF_N),)),
    Case("figures --by all --columns id --hull-mask mask.tif", CONVEX_SETS, (
        Claim("Marking a hull", "Theorem 10", ("mark hulls",), LOG),)),
    hull("merge", NO_PAPER, CUBE_ROOT, "pyramid"),
    Case("hull --method convex-figure --measure --measure-by reduction", CONVEX_SETS, (
        Claim("hull, convex-figure", "Theorem 9, Corollary 11", ("search",), LOG),
        Claim("Numbering corners", "Lemma 7", ("number",), LOG),
        Claim("Measures by reduction", "Theorem 18", ("measure",), SIXTH_ROOT))),
    Case("hull --method slope-search --measure --measure-by owner", ANY_SETS, (
        Claim("Measures by the owner", NO_PAPER, ("gather", "measure"), CUBE_ROOT),
        Claim("hull, slope-search", "Theorem 12", ("search",), SLOPE_SEARCH))),
    Case("separable --select 1 --from 2", (inputs.cut_disc, inputs.two_discs), (
        Claim("separable", "Corollary 17", ("search",), LOG),)),
    hull("slope-banks", "Lin and Lin", LOG, "hypercube"),
    hull("quickgraham", "Atwah and Baker", CUBE_ROOT_LOG, "hypercube"),
    hull("corner-scan", "Zhang et al., serial", ROOT_OF_N, "hypercube",
         (inputs.disc, inputs.speck)),
    Case("edit", (inputs.points,), (
        Claim("edit", "Atwah and Baker", ("edit",), LOG, "hypercube"),),
        stdin="insert -9 -9\ninside 1 1\ndelete -9 -9\n"),
    mat("sweep", NO_PAPER, LOG),
    mat("doubling", "Jenq and Sahni, Figure 7", LOG_SQUARED, "table"),
    mat("two-pass", "Jenq and Sahni, section 4", LOG_SQUARED, "tree", "forward", "backward"),
    union("sweep", NO_PAPER, ROOT_OF_N, "deal", "sweep"),
    union("slabs", "Jenq and Sahni, section 5", LOG, "sort", "slabs"),
]
