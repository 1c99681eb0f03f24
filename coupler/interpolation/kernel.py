"""The one compiled kernel from SWASH's frames to values on the hull.

For each time step it interpolates across the grid to the water columns that the hull's points
stand in, then in time, and then down each column. A column is a set of *channels*; with K layers,
each numbered from the top, they are in this order:

    K + 1  levels of the interfaces       K  q              K + 1  w
    K      first horizontal component     K  second horizontal component
    2 K + 1  ∂w/∂x and ∂w/∂y at the upper K interfaces, and the lowest ∂q/∂t: for `wave`
    2      ∂η/∂x and ∂η/∂y: where w has to be derived
"""

from typing import NamedTuple

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.compiled import compiled

# Frames cross the grid four at a time, so the ring holds the longest time window and four more.
_RING = 16
# Unsigned indices spare numba its test for negative ones.
_Index = int | np.uint64
# Plain constants would turn the sums into float64.
_F0, _HALF, _F1 = np.float32(0), np.float32(0.5), np.float32(1)


class Across(NamedTuple):
    """How each channel comes from the frames."""

    channels: Integers  # (channel, 4) int64: field (−1 for none), level, stencil, clock
    starts: Integers  # (stencil, column + 1) uint32, into `nodes` and `weights`
    nodes: Integers  # uint32
    weights: Floats  # float32
    turn: Floats  # (2, 2, column) float32: body axis from horizontal component
    still: Floats  # (interface, column) float32: the levels in still water
    follow: Floats  # the same shape: how much of the elevation each interface follows
    bed_slope: Floats  # (2, column) float32 in body axes where w has to be derived, else empty


class Down(NamedTuple):
    """How each panel's values come from its column."""

    columns: Integers  # (panel,) uint32
    z: Floats  # (panel,) float32, up from still water
    layers: int
    sloped: bool
    centred: bool  # q lies at the layers' centres, not at their lower interfaces
    corrections: Floats  # (layering, layer, interval + 1, weight) float32; or no layerings
    layering: Integers  # (panel,) uint32
    on_q: Floats  # (panel, layer) float32: the weights that correct q
    density: float
    gravity: float


@compiled
def frames_to_hull(
    fields: tuple[Floats, ...],
    first: Integers,
    counts: Integers,
    taps: Floats,
    across: Across,
    down: Down,
    waterline: Integers,
    panels: Floats,
    elevation: Floats,
) -> None:
    """Fill `panels` (4, step, panel) with p, u, v and w, and `elevation` (step, segment).

    Each field is (frame, level, node). Step n uses `counts[n]` frames from `first[n]`, which never
    decreases, with the weights `taps[n, clock]`. `waterline` holds the segments' columns.
    """
    channels, columns = len(across.channels), across.starts.shape[1] - 1
    ring = np.zeros((_RING, channels, columns), np.float32)
    series = np.empty((channels, columns), np.float32)
    done = 0
    for step in range(len(first)):
        done = max(done, first[step] - first[step] % 4)
        while done < first[step] + counts[step]:
            _cross_grid(fields, done, across, ring)
            done += 4
        for channel in range(channels):
            out = series[channel]
            out[:] = 0
            if across.channels[channel, 0] < 0:
                continue
            for tap in range(counts[step]):
                weight = taps[step, across.channels[channel, 3], tap]
                if weight != 0:
                    frame = ring[(first[step] + tap) % _RING, channel]
                    for column in range(columns):
                        out[column] += weight * frame[column]
        _complete(series, across, down.layers)
        down_columns(
            series, down, panels[0, step], panels[1, step], panels[2, step], panels[3, step]
        )
        for segment in range(len(waterline)):
            elevation[step, segment] = series[0, waterline[segment]]


@compiled
def _cross_grid(fields: tuple[Floats, ...], frame: int, across: Across, ring: Floats) -> None:
    """Four frames at once, so that they share the stencil's loads and their sums overlap."""
    nodes, weights, slot = across.nodes, across.weights, frame % _RING
    for channel in range(len(across.channels)):
        index, level, stencil, _ = across.channels[channel]
        if index < 0:
            continue
        field, starts = fields[index], across.starts[stencil]
        last = len(field) - 1
        f0, f1 = field[frame, level], field[min(frame + 1, last), level]
        f2, f3 = field[min(frame + 2, last), level], field[min(frame + 3, last), level]
        r0, r1 = ring[slot, channel], ring[slot + 1, channel]
        r2, r3 = ring[slot + 2, channel], ring[slot + 3, channel]
        for column in range(len(r0)):
            s0 = s1 = s2 = s3 = _F0
            for entry in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
                node, weight = nodes[entry], weights[entry]
                s0 += weight * f0[node]
                s1 += weight * f1[node]
                s2 += weight * f2[node]
                s3 += weight * f3[node]
            r0[column], r1[column], r2[column], r3[column] = s0, s1, s2, s3


@compiled
def _complete(series: Floats, across: Across, layers: int) -> None:
    """Move the layers with the surface, turn the flow to body axes, and derive w if need be."""
    eta, turn = series[0], across.turn
    for layer in range(layers):
        z, still, follow = series[layer + 1], across.still[layer + 1], across.follow[layer + 1]
        for c in range(len(z)):
            z[c] = still[c] + follow[c] * eta[c]
        u, v = series[3 * layers + 2 + layer], series[4 * layers + 2 + layer]
        for c in range(len(z)):
            a, b = u[c], v[c]
            u[c] = turn[0, 0, c] * a + turn[0, 1, c] * b
            v[c] = turn[1, 0, c] * a + turn[1, 1, c] * b
    if len(across.bed_slope):
        # One layer. Water stays on the surface and on the bed, so w = ∂z/∂t + u·∇z at both.
        surface, bed, u, v = series[3], series[4], series[5], series[6]
        for c in range(len(u)):
            surface[c] += u[c] * series[-2, c] + v[c] * series[-1, c]
            bed[c] = u[c] * across.bed_slope[0, c] + v[c] * across.bed_slope[1, c]


@compiled
def down_columns(series: Floats, down: Down, p: Floats, u: Floats, v: Floats, w: Floats) -> None:
    """Each panel's values from the channels (channel, column) of one time step."""
    n = down.layers
    zs, qs, ws = series[: n + 1], series[n + 1 : 2 * n + 1], series[2 * n + 1 : 3 * n + 2]
    us, vs = series[3 * n + 2 : 4 * n + 2], series[4 * n + 2 : 5 * n + 2]
    w_x, w_y = series[5 * n + 2 : 6 * n + 2], series[6 * n + 2 : 7 * n + 2]
    density, gravity = np.float32(down.density), np.float32(down.gravity)
    table = down.corrections
    intervals = np.float32(table.shape[2] - 1)
    one, two, count, last = np.uint64(1), np.uint64(2), np.uint64(n), np.uint64(n - 1)
    for panel in range(len(p)):
        c, z = down.columns[panel], down.z[panel]
        k = np.uint64(0)
        while k < last and z < zs[k + one, c]:
            k += one
        top, bottom = zs[k, c], zs[k + one, c]
        thickness = top - bottom
        # Negative where a trough uncovers the point, which continues the top layer's profile.
        share = (top - z) / thickness
        up = z - _HALF * (top + bottom)

        wz = ws[k, c] + share * (ws[k + one, c] - ws[k, c])
        q_above = qs[k - one, c] if k else _F0
        if not down.centred:
            q = q_above + share * (qs[k, c] - q_above)
        elif up > 0:
            between = _HALF * ((zs[k - one, c] if k else top) - bottom)
            q = qs[k, c] + (q_above - qs[k, c]) * up / between
        elif k < last:
            q = qs[k, c] + (qs[k, c] - qs[k + one, c]) * up / (_HALF * (top - zs[k + two, c]))
        else:
            q = qs[k, c]

        uz, vz = us[k, c], vs[k, c]
        if down.sloped and n > 1:
            # The mean of the slopes at the layer's two interfaces; the slope at the bed is zero.
            # Interface j's slope is the difference between layers j − 1 and j over their distance.
            if k:
                upper, lower = k, k + one
                on_upper = on_lower = up
            else:
                # Dobrochinski eq. 3.2 takes the surface's slope from the next two interfaces.
                upper, lower = one, two
                lever = thickness / (bottom - zs[2, c])
                on_upper, on_lower = up * (_F1 + _F1 + lever), -up * lever
            on_upper /= zs[upper - one, c] - zs[upper + one, c]
            uz += on_upper * (us[upper - one, c] - us[upper, c])
            vz += on_upper * (vs[upper - one, c] - vs[upper, c])
            if lower <= last:
                on_lower /= zs[upper, c] - zs[lower + one, c]
                uz += on_lower * (us[upper, c] - us[lower, c])
                vz += on_lower * (vs[upper, c] - vs[lower, c])

        if len(table):
            place = share * intervals
            # Written so that NaN from a damaged file cannot lead outside the table.
            row = np.uint64(min(place, intervals - _F1) if place > 0 else _F0)
            place -= np.float32(row)
            g, depth = down.layering[panel], zs[0, c] - zs[n, c]
            forced = ws[n, c] / depth
            for j in range(count):
                q += down.on_q[panel, j] * qs[j, c]
                free = ws[j, c] - forced * (zs[0, c] - zs[j, c])
                wz += _between(table, g, k, row, place, j) * free
                shear = _between(table, g, k, row, place, count + j) * depth
                uz += shear * w_x[j, c]
                vz += shear * w_y[j, c]
            wz += _between(table, g, k, row, place, two * count) * series[7 * n + 2, c] / gravity

        p[panel] = density * (gravity * zs[0, c] + q)
        u[panel], v[panel], w[panel] = uz, vz, wz


@compiled
def _between(
    table: Floats, layering: _Index, layer: _Index, row: _Index, share: float, j: _Index
) -> float:
    above = table[layering, layer, row, j]
    return above + share * (table[layering, layer, row + np.uint64(1), j] - above)


def column_values(
    interfaces: Floats, q: Floats, u: Floats, w: Floats, z: Floats, centred: bool
) -> Floats:
    """`sloped` q, u and w, (3, z, column), in columns (level, column) that share their layers."""
    layers, columns = u.shape
    levels = np.repeat(interfaces[:, None], columns, axis=1)
    series = np.concatenate([levels, q, w, u, u], dtype=np.float32)
    which = np.tile(np.arange(columns, dtype=np.uint32), len(z))
    heights = np.repeat(z, columns).astype(np.float32)
    none = np.empty((0, 0, 0, 0), np.float32)
    down = Down(which, heights, layers, True, centred, none, which, none.reshape(0, 0), 1.0, 0.0)
    values = np.empty((4, len(which)), np.float32)
    down_columns(series, down, *values)
    return values[[0, 1, 3]].reshape(3, len(z), columns).astype(float)
