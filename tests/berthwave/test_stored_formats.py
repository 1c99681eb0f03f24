"""What a released version stored opens, whole, in this one. The archives are never rewritten."""

import shutil

import numpy as np
import pytest

import berthwave
from tests.conftest import ROOT


@pytest.fixture
def format_1(tmp_path):
    shutil.unpack_archive(ROOT / "tests" / "data" / "format-1.zip", tmp_path)
    return tmp_path


def test_format_1_opens_with_its_meaning(format_1):
    results = berthwave.open_results(format_1 / "out").load()
    ship, wall = results["ship"], results["wall"]
    assert all(np.isfinite(v).all() for v in ship.data_vars.values())
    assert ship["pressure"].shape == (11, 56) and ship["elevation"].max() == pytest.approx(
        0.5, 0.01
    )
    heave = -(ship["pressure"] * ship["area"] * ship["normal"].sel(xyz="z")).sum("panel")
    np.testing.assert_allclose(ship["force_froude_krylov"].sel(mode="heave"), heave, atol=1.0)
    # van Maris, appendix A.4.
    force = wall["force"].sel({"method": "spectral_lwt", "exceedance": 0.02})
    assert force.item() == pytest.approx(39.87e3, rel=0.005)
    assert berthwave.figures(ship) and berthwave.figures(wall)


def test_format_1_gives_its_status_and_report_and_takes_a_rerun(format_1, cli):
    assert "2 done" in cli("status", format_1 / "out")[1]
    assert cli("report", format_1 / "out")[0] == 0
    assert cli("run", format_1 / "study.toml", "-o", format_1 / "out")[0] == 0
