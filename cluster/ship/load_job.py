"""First- and second-order loads as tasks: the berth's frequencies, then the blocks of time."""

import numpy as np

from cluster.job import Workspace
from cluster.output.folder import output_folder
from cluster.ship.load_cache import BerthCache, fill, potentials
from cluster.ship.load_coefficients import write_coefficients
from cluster.ship.load_plan import LoadPlan
from cluster.ship.load_series import declare_series, write_block
from cluster.tasks import Tasks
from coupler.ship.radiation import Radiation

_PRIVATE_CACHE = "cache"
_UNRESOLVED = 0.05  # of the variance of the elevation
_SHORTEST_RECORD = 12  # in the plan's time scale: a minute for a Panamax


def solve_loads(plan: LoadPlan, work: Workspace, tasks: Tasks) -> tuple[str, ...]:
    """Add every series and coefficient to the store, and return what that showed to be poor."""
    cache = BerthCache(
        work.cache or f"{work.folder}/{_PRIVATE_CACHE}", plan.berth, plan.second_order
    )
    try:
        fill(cache, tasks)
        radiation = tasks.hold(_radiation, plan, cache)
        blocks = tasks.call(declare_series, plan, radiation, work.store)
        sums = tasks.map(write_block, blocks, plan, radiation, cache, work.store)
        warnings = tasks.call(write_coefficients, plan, radiation, work)
    finally:
        if work.cache is None:
            output_folder(work.folder).remove(_PRIVATE_CACHE)

    variance, unresolved = np.sum(sums, axis=0)
    if unresolved > _UNRESOLVED * variance:
        warnings += (
            f"{unresolved / variance:.0%} of the waves' energy has periods under "
            f"{2 * np.pi / plan.resolved_omega:.3g} s, which this mesh does not resolve. Its "
            "diffraction force is rough, and its drift force too low. Use smaller panels.",
        )
    duration = blocks[-1].stop * plan.water.time_step
    if duration < _SHORTEST_RECORD * plan.time_scale:
        warnings += (
            f"The record is only {duration:.3g} s long. A load also depends on earlier waves, "
            "which so short a record cannot tell. Use a longer one.",
        )
    return warnings


def _radiation(plan: LoadPlan, cache: BerthCache) -> Radiation:
    water = plan.water
    return Radiation(plan.berth, *potentials(cache), plan.centre, water.density, water.gravity)
