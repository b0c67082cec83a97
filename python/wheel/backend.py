"""Builds the wheel by maturin, which packs a module or a command, but not both unaided."""

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

import maturin
from maturin import get_requires_for_build_wheel

__all__ = ["build_wheel", "get_requires_for_build_wheel"]

# Maturin puts what it finds here on the user's path.
SCRIPTS = Path("budan.data/scripts")


def build_wheel(
    wheel_directory: str,
    config_settings: dict[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    SCRIPTS.mkdir(parents=True, exist_ok=True)
    try:
        shutil.copy(build_command(), SCRIPTS / "budan")
        # By default a backend's wheel is tagged for this machine alone.
        settings = {"build-args": "--locked --compatibility pypi", **(config_settings or {})}
        return str(maturin.build_wheel(wheel_directory, settings, metadata_directory))
    finally:
        shutil.rmtree(SCRIPTS.parent)


def build_command() -> str:
    """With `--workspace` the library gets the module's features, so it is compiled only once."""
    command = [
        "cargo",
        "build",
        "--locked",
        "--release",
        "--workspace",
        "--bin",
        "budan",
        "--message-format",
    ]
    output = subprocess.check_output([*command, "json-render-diagnostics"], text=True)
    programs = [json.loads(line).get("executable") for line in output.splitlines()]
    return str(next(filter(None, programs)))
