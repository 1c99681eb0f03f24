import sys

import pytest

from berthwave.cli import main


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs a command in this process: its exit status, its data and its messages."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["berthwave", *map(str, arguments)])
        monkeypatch.setattr("signal.signal", lambda *_: None)
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return call
