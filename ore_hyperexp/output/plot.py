"""The picture of the singular points and the route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.plot.circle import circle
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.text import text
from sage.rings.complex_double import CDF

from ..analytic.route import Stop
from ..local.structure import LocalStructure


def plot_route(structure: LocalStructure, route: Sequence[Stop]) -> Graphics:
    positions: dict[Any, Any] = {
        s: CDF(s.position(53).mid()) for s in structure.sites if not s.is_infinity
    }
    picture, marks = Graphics(), list(positions.values())
    paths, discs = [], []
    for stop in route:
        if not stop.site.is_infinity:
            discs.append((positions[stop.site], stop.disc.bound.radius))
        if leg := stop.leg:
            path = [positions.get(stop.site), *map(CDF, leg.waypoints)]
            paths.append([z for z in (*path, positions.get(leg.destination)) if z is not None])
            discs += [(CDF(disc.centre), disc.bound.radius) for disc in leg.discs]
            marks += paths[-1]
            if leg.destination is None:
                picture += _marked(
                    [paths[-1][-1]], "reference point" * (stop is route[0]), "green", "s"
                )
            if stop.site.is_infinity or (leg.destination and leg.destination.is_infinity):
                exit_point = leg.waypoints[0 if stop.site.is_infinity else -1]
                picture += _marked([CDF(exit_point)], "edge of the disc at infinity", "black", ">")
    for centre, radius in discs:
        picture += circle(tuple(centre), float(radius), color="lightsteelblue", zorder=1)
    for k, path in enumerate(paths):
        label = None if k else "route"
        picture += line2d([tuple(z) for z in path], color="steelblue", legend_label=label, zorder=2)
    for kind, regular, colour in (("regular", True, "darkorange"), ("irregular", False, "crimson")):
        points = [z for site, z in positions.items() if site.place.is_regular == regular]
        picture += _marked(points, f"{kind} singular point", colour, "o")
    silent = _silent_points(structure)
    picture += _marked(silent, "apparent, or with no choice", "grey", ".")
    # Far apparent points would shrink everything else to a dot.
    xs, ys = zip(*(marks or silent or [CDF(0)]))
    margin = 0.25 * max(max(xs) - min(xs), max(ys) - min(ys)) or 1
    for number, z in enumerate(positions.values(), start=1):
        label_at = (z.real(), z.imag() + margin / 6)
        picture += text(f"$z_{{{number}}}$", label_at, color="black", zorder=4)
    picture.set_axes_range(min(xs) - margin, max(xs) + margin, min(ys) - margin, max(ys) + margin)
    picture.set_legend_options(loc=(1.02, 0), numpoints=1, handlelength=1.5)
    variable = structure.equation.notation.variable
    labels = [f"Re {variable}", f"Im {variable}"]
    return picture + point2d(
        [], frame=True, axes=False, aspect_ratio=1, axes_labels=labels, axes_labels_size=1
    )


def _marked(points: Sequence[Any], label: str, colour: str, marker: str) -> Graphics:
    if not points:
        return Graphics()
    pairs = [tuple(z) for z in points]
    return point2d(
        pairs, color=colour, marker=marker, size=35, legend_label=label or None, zorder=3
    )


def _silent_points(structure: LocalStructure) -> list[Any]:
    embedding = structure.equation.constants.embedding
    factors: list[Any] = [
        structure.apparent_factor,
        *(place.polynomial for place in structure.silent_places),
    ]
    roots = []
    for factor in factors:
        # Roots of a polynomial of high degree are sensitive to its coefficients.
        enclosed = embedding.on(factor, 64 + 4 * factor.degree())
        midpoints = enclosed.map_coefficients(lambda c: c.mid(), enclosed[0].mid().parent())
        roots += [CDF(z) for z in midpoints.__pari__().polroots()]
    return roots
