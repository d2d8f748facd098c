"""FRAGSTATS' measures by their definitions. A landscape maps each pixel (x, y) to its class."""
import collections
import itertools
import math
import statistics

SIDES = [(1, 0), (-1, 0), (0, 1), (0, -1)]
CORNERS = [(1, 1), (1, -1), (-1, 1), (-1, -1)]


def around(pixel, steps):
    return [(pixel[0] + dx, pixel[1] + dy) for dx, dy in steps]


def parts(pixels, steps):
    left, found = set(pixels), []
    while left:
        part = [left.pop()]
        for pixel in part:
            reached = left.intersection(around(pixel, steps))
            left -= reached
            part += reached
        found.append(set(part))
    return found


def least_perimeter(count):
    return min(2 * (width + math.ceil(count / width)) for width in range(1, count + 1))


def entropy(amounts):
    return -sum(amount / sum(amounts) * math.log(amount / sum(amounts)) for amount in amounts)


class Plain:
    def __init__(self, landscape, size, connectivity, depth):
        """The size of a pixel and the depth are in metres."""
        self.landscape, self.size = landscape, size
        self.steps = SIDES + CORNERS * (connectivity == 8)
        self.disc = [step for step in itertools.product(range(-9, 10), repeat=2)
                     if self.distance(step, (0, 0)) <= depth]
        self.area = len(landscape) * size[0] * size[1]
        self.classes = {value: {pixel for pixel in landscape if landscape[pixel] == value}
                        for value in sorted(set(landscape.values()))}
        self.patches = {value: [self.patch(part, pixels) for part in parts(pixels, self.steps)]
                        for value, pixels in self.classes.items()}
        self.sides, self.metres = collections.Counter(), collections.Counter()
        for pixel, step in itertools.product(landscape, SIDES):
            pair = landscape[pixel], landscape.get(*around(pixel, [step]))
            if pair[1] is not None:
                self.sides[pair] += 1
                self.metres[pair] += self.edge(step)

    def distance(self, a, b):
        return math.hypot((a[0] - b[0]) * self.size[0], (a[1] - b[1]) * self.size[1])

    def edge(self, step):
        return self.size[step[0] != 0]

    def patch(self, own, its_class):
        outer = [step for pixel in own for step in SIDES if not own >= {*around(pixel, [step])}]
        area, perimeter = len(own) * self.size[0] * self.size[1], sum(map(self.edge, outer))
        core = [pixel for pixel in own if own.issuperset(around(pixel, self.disc))]
        near = sum(len(own.intersection(around(pixel, steps)))
                   for pixel in own for steps in (SIDES, SIDES, CORNERS))
        return {"pixels": len(own), "sides": len(outer), "metres": perimeter, "area": area / 1e4,
                "shape": len(outer) / least_perimeter(len(own)), "para": perimeter / area * 1e4,
                "frac": 2 * math.log(perimeter / 4, area) if len(own) > 1 else 1,
                "contig": near / len(own) / 12, "cores": len(parts(core, self.steps)),
                "core": area / 1e4 * len(core) / len(own), "cai": 100 * len(core) / len(own),
                "enn": min((self.distance(a, b) for b in its_class - own for a in own),
                           default=None)}

    def of_patches(self, patches):
        each = {name: [patch[name] for patch in patches if patch[name] is not None]
                for name in patches[0]}
        total = {name: sum(values) for name, values in each.items()}
        whole, pixels = self.area / 1e4, len(self.landscape)
        mesh = sum(area * area for area in each["area"]) / whole
        row = {"np": len(patches), "pd": 100 * len(patches) / whole, "tca": total["core"],
               "lpi": 100 * max(each["area"]) / whole, "ndca": total["cores"],
               "dcad": 100 * total["cores"] / whole, "mesh": mesh, "split": whole / mesh,
               "division": 1 - mesh / whole, "pladj": 100 - 25 * total["sides"] / total["pixels"]}
        if pixels > 1:
            weighted = sum(patch["sides"] * math.sqrt(patch["pixels"]) for patch in patches)
            row["cohesion"] = 100 * (1 - total["sides"] / weighted) / (1 - 1 / math.sqrt(pixels))
        if len(patches) >= 10 and min(len(set(each["area"])), len(set(each["metres"]))) > 1:
            logs = [[math.log(value) for value in each[name]] for name in ("metres", "area")]
            row["pafrac"] = 2 / statistics.linear_regression(*logs).slope
        for name in ("area", "shape", "frac", "para", "contig", "core", "cai", "enn"):
            if each[name]:
                mean, sd = statistics.fmean(each[name]), statistics.pstdev(each[name])
                row |= {f"{name}_mn": mean, f"{name}_sd": sd,
                        f"{name}_cv": 100 * sd / mean if mean else None}
        return row

    def of_edges(self, wanted, possible):
        edges = [metres for pair, metres in self.metres.items() if wanted(*pair)]
        has_mixing = len(self.classes) > 2 and edges
        return {"te": sum(edges), "ed": 1e4 * sum(edges) / self.area,
                "iji": 100 * entropy(edges) / math.log(possible) if has_mixing else None}

    def of_class(self, value):
        count, patches = len(self.classes[value]), self.patches[value]
        share = count / len(self.landscape)
        row = self.of_patches(patches)
        row |= self.of_edges(lambda a, b: a == value != b, len(self.classes) - 1)
        row |= {"value": value, "ca": share * self.area / 1e4, "pland": 100 * share,
                "cpland": 1e6 * row["tca"] / self.area,
                "lsi": sum(patch["sides"] for patch in patches) / least_perimeter(count)}
        if count > 1:
            like = self.sides[value, value] / (4 * count - least_perimeter(count))
            row["ai"] = 100 * like
            if share < 1:
                row["clumpy"] = (like - share) / (share if like < share < 0.5 else 1 - share)
        return row

    def of_landscape(self):
        kinds, pixels = len(self.classes), len(self.landscape)
        shares = {value: len(own) / pixels for value, own in self.classes.items()}
        same, shannon = sum(share ** 2 for share in shares.values()), entropy(shares.values())
        edges = 4 * pixels - sum(count if a == b else count / 2
                                 for (a, b), count in self.sides.items())
        row = self.of_patches(sum(self.patches.values(), []))
        row |= self.of_edges(lambda a, b: a < b, math.comb(kinds, 2))
        row |= {"ta": self.area / 1e4, "pr": kinds, "prd": 1e6 * kinds / self.area,
                "lsi": edges / least_perimeter(pixels), "shdi": shannon, "sidi": 1 - same,
                "msidi": -math.log(same), "shei": 0, "siei": 0, "msiei": 0,
                "ai": sum(self.of_class(value).get("ai", 0) * shares[value] for value in shares)}
        if kinds > 1:
            chances = [shares[a] * count / sum(self.sides[a, b] for b in shares)
                       for (a, _), count in self.sides.items()]
            row |= {"shei": shannon / math.log(kinds), "siei": (1 - same) * kinds / (kinds - 1),
                    "msiei": -math.log(same, kinds),
                    "contag": 100 + 50 * sum(p * math.log(p, kinds) for p in chances)}
        return row

    def rows(self, level):
        return [*map(self.of_class, self.classes)] if level == "class" else [self.of_landscape()]
