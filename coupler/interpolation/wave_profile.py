"""The `wave` profile: what must be added to `sloped` to give the profile of potential flow.

Under a wave of wavenumber k, SWASH's layers hold known multiples of the surface pressure, and the
water holds cosh k(z + h) / cosh kh. A fixed sum over one column's values can give the second from
the first for all k that the layers carry, at once. So the sum needs no frequency or direction,
and it holds for bound waves, on a current and in a standing wave too:

    q(z) = sloped + Σ a_j(z) q_j
    w(z) = sloped + Σ b_j(z) w_j + e(z) (∂q_K/∂t) / g
    u(z) = sloped + depth Σ c_j(z) ∇w_j

The last follows from the flow's lack of vorticity, ∂u/∂z = ∇w, and leaves any current as it is.
The term in e is small, and is the only one that takes the wave to be free: w is zero at the bed,
so without it w has too few values for the shortest waves.
"""

import numpy as np

from coupler.arrays import Floats, Integers
from coupler.interpolation.kernel import column_values
from coupler.waves.dispersion import cosh_profile, sinh_profile

# The weights are tabulated at this many intervals in each layer.
INTERVALS = 32

# The fit's wavenumbers, times the top layer's thickness. Its weight grows toward long waves, where
# `sloped` is hard to better, and fades above 3, where SWASH's own dispersion fails.
_WAVENUMBERS = np.geomspace(0.02, 40.0, 120)
_WEIGHT = (1 + 1 / _WAVENUMBERS) / np.sqrt(1 + (_WAVENUMBERS / 3) ** 8)
# With many layers, this keeps the sums from amplifying what is not a wave.
_RIDGE = 2e-4


def time_lags(steps: Floats, theta: float, continuity_theta: float) -> Floats:
    """How far (s) the velocities and q lag behind the elevation after these steps, (step, 2).

    The new velocities have a share `continuity_theta` in the surface's move over a step, which is
    1 in the explicit scheme. q drives their change, of which a share θ is its new value.
    """
    velocity = continuity_theta - 0.5
    return np.outer(steps, [velocity, velocity + theta - 0.5])


def discrete_modes(shares: Floats, k: Floats, centred: bool) -> tuple[Floats, Floats, Floats]:
    """SWASH's linear wave in water of unit depth, as a potential that is 1 at the surface.

    `shares` are the layers' thicknesses from the top. Returns the potential at the pressure
    points (layer, k) and at the layers' centres (layer, k), and its vertical derivative at the
    interfaces (layer + 1, k). `centred` is the STANDARD layout; otherwise BOX.
    """
    layers = len(shares)
    edge, rise = np.zeros((2, layers + 1, len(k)))
    centre = np.zeros((layers, len(k)))
    edge[-1] = 1
    for j in range(layers, 0, -1):
        h = shares[j - 1]
        if centred:
            centre[j - 1] = edge[j] + rise[j] * h / 2
            rise[j - 1] = rise[j] + k**2 * h * centre[j - 1]
            edge[j - 1] = centre[j - 1] + rise[j - 1] * h / 2
        else:
            # The Keller box, multiplied through by 1 − (kh/2)², which can be zero.
            square = (k * h / 2) ** 2
            edge[j - 1] = (1 + square) * edge[j] + h * rise[j]
            rise[j - 1] = (1 + square) * rise[j] + k**2 * h * edge[j]
            edge[j:] *= 1 - square
            rise[j:] *= 1 - square
        scale = edge[j - 1].copy()
        edge, rise, centre = edge / scale, rise / scale, centre / scale
    if centred:
        return centre, centre, rise
    return edge[1:], (edge[:-1] + edge[1:]) / 2, rise


def corrections(still: Floats, z: Floats, centred: bool) -> tuple[Floats, Integers, Floats]:
    """The weights for panels at heights `z`, in columns with interfaces `still` (interface, panel).

    Returns tables of b, c and e (layering, layer, INTERVALS + 1, 2 × layer + 1), which the kernel
    reads at a panel's place in the moving layers; each panel's layering; and a (panel, layer).
    """
    thickness = -np.diff(still, axis=0)
    shares = (thickness / thickness.sum(axis=0)).T
    # Layers of fixed thickness take other shares of each column. Those within 1 % use one table.
    kinds = np.log(shares / shares[0]).round(2) + 0.0
    _, first, layering = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
    layering, panels, layers = layering.ravel(), np.arange(len(z)), len(thickness)
    tables = np.stack([_table(shares[panel], centred) for panel in first])

    # a is read at the panel's place in still water. Its product with q is then linear in the
    # waves, and leaves the mean and the slow pressure as SWASH has them.
    layer = (z < still[1:-1]).sum(axis=0)
    place = INTERVALS * (still[layer, panels] - z) / thickness[layer, panels]
    row = np.clip(place.astype(int), 0, INTERVALS - 1)
    above, below = (tables[layering, layer, row + step, :layers] for step in (0, 1))
    return tables[..., layers:], layering, above + (place - row)[:, None] * (below - above)


def _table(shares: Floats, centred: bool) -> Floats:
    """The weights a, b, c and e: (layer, INTERVALS + 1, 3 × layer + 1), from each layer's top.

    The b_j apply to what is left of w_j without the part that the bed's slope forces, which
    fades linearly to the surface.
    """
    k = _WAVENUMBERS / shares[0]
    pressure, velocity, rise = discrete_modes(shares, k, centred)
    interfaces = np.concatenate([[0], -np.cumsum(shares)])
    # Just inside each layer, because `sloped` may jump at an interface.
    down = np.linspace(1e-6, 1 - 1e-6, INTERVALS + 1)
    z = (interfaces[:-1, None] - shares[:, None] * down).ravel()
    q_sloped, u_sloped, w_sloped = column_values(
        interfaces, pressure - 1, velocity, rise, z, centred
    )
    cosh = cosh_profile(k, z[:, None], 1.0)
    sinh = sinh_profile(k, z[:, None], 1.0) / np.tanh(k)

    a = _fit(pressure - 1, cosh - 1 - q_sloped)
    # Against w at the surface, which is ∂η/∂t, so that (∂q/∂t) / g is the same multiple as q.
    be = _fit(np.vstack([rise[:-1] / rise[0], pressure[-1:] - 1]), sinh - w_sloped / rise[0])
    # u carries the flux that SWASH's surface needs, so that it and w are free of divergence.
    u_exact = cosh * rise[0] / (k * np.tanh(k))
    c = _fit(rise[:-1] * shares[0], u_exact - u_sloped) * shares[0]
    return np.hstack([a, be[:, :-1], c, be[:, -1:]]).reshape(len(shares), INTERVALS + 1, -1)


def _fit(basis: Floats, missing: Floats) -> Floats:
    """Weights (z, j) whose sum over the basis (j, k) is nearest to what is missing (z, k)."""
    weighted = basis * _WEIGHT**2 / (_WEIGHT**2).sum()
    normal = weighted @ basis.T + _RIDGE**2 * np.eye(len(basis))
    return np.linalg.solve(normal, weighted @ missing.T).T
