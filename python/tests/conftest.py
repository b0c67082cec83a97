"""The tests run on the installed wheel, and each in a folder of its own."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def command():
    return Path(sys.executable).with_name("budan")


@pytest.fixture
def verified(command):
    """Whether the wheel's command accepts a certificate for a result's goal."""

    def run(result, certificate=None):
        Path("q.goal").write_text(result.goal)
        Path("q.json").write_text(certificate or result.certificate())
        return subprocess.run([command, "verify", "q.goal", "q.json"], check=False).returncode == 0

    return run
