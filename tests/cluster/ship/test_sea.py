import numpy as np
import pytest

import berthwave
from meshes.shapes import box
from panel_io.hulls.files import write_hull
from validation.made_runs import Layout, box_wave, write_run


@pytest.mark.filterwarnings("ignore:At the ship")
@pytest.mark.parametrize(("points", "warned"), [(6, True), (14, False)])
def test_an_output_grid_that_flattens_the_waves_is_warned_of(tmp_path, points, warned):
    flow, period = box_wave(0.05 + 0j, 0.01, 2)
    step = 2 * np.pi / 0.05 / points
    layout = Layout((12, 0), step, -6 * step + 0j)
    run = write_run(tmp_path / "run", layout, flow, period / 10 * np.arange(80), 2)
    write_hull(box(30, 8, 4, 6, 2, 2), tmp_path / "box.gdf")

    result = berthwave.couple(swash=run, mesh=tmp_path / "box.gdf", position=(0, 0))

    told = [each for each in result.attrs["warnings"] if "flattens the waves" in each]
    assert [f"has {points} points to a wave length" in each for each in told] == [True] * warned
