import os
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.register_profile("thorough", max_examples=600, deadline=None, database=None)
settings.load_profile("seeded")


def shared_folder():
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        if os.environ.get("BERTHWAVE_REQUIRE_SHARED"):
            pytest.fail(f"{folder} is missing")
        pytest.skip("needs ../shared")
    return folder


@pytest.fixture(scope="session")
def shared():
    """The reference material beside the checkout. Without it the test skips, except in CI."""
    return shared_folder()


@pytest.fixture(scope="session")
def sample():
    """Find a real SWASH run's folder by name: in the repository, or else in ../shared."""

    def find(name):
        for folder in (ROOT / "berthwave" / "example", ROOT / "tests" / "data" / "swash"):
            if (folder / name).is_dir():
                return folder / name
        return shared_folder() / "swash" / name

    return find
