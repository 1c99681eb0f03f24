"""All keys of one ship case."""

from pathlib import Path

from pydantic import Field

from cluster.ship.field_settings import FieldSettings
from cluster.ship.harberth import HarberthSettings
from cluster.ship.load_settings import LoadSettings


class ShipSettings(FieldSettings, LoadSettings):
    """The hull, the waves, the loads that are wanted, and the layout of Harberth's files."""

    harberth: HarberthSettings = Field(
        default_factory=HarberthSettings,
        description="The keys of `[harberth]`, for this case alone.",
    )

    def input_files(self) -> list[Path]:
        """The files that decide the result, other than those of the SWASH run."""
        return [*super().input_files(), *self.harberth.input_files()]
