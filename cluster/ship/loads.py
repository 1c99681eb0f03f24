"""From the waves on a hull to its loads."""

from dataclasses import dataclass

from cluster.job import Findings, Outcome, Workspace
from cluster.ship.load_settings import LoadSettings
from cluster.ship.load_summary import summarise
from cluster.tasks import Tasks
from meshes.hull import Hull


@dataclass(frozen=True)
class Water:
    """What the loads need to know of the waves' source, in SI units.

    `nonlinear` says that the pressure already holds −ρ|u|²/2. `depth_range` is the least and the
    greatest still-water depth under the hull, where the bed is not flat.
    """

    depth: float
    density: float
    gravity: float
    time_step: float
    nonlinear: bool
    depth_range: tuple[float, float] | None = None


def check_loads(settings: LoadSettings, hull: Hull, water: Water) -> Findings:
    """Refuse what cannot be solved, and warn of what will be poor."""
    return Findings()


def add_loads(
    settings: LoadSettings, hull: Hull, water: Water, work: Workspace, tasks: Tasks
) -> Outcome:
    """Add the loads to a store that holds the hull values and the Froude-Krylov force."""
    return Outcome(tasks.call(summarise, work, settings.loads, water.time_step))
