"""Fixtures for all tests of the whole program."""

import pathlib

import pytest

from support.cli import Desk
from support.netns import cable_fixture, host_fixture

__all__ = ["cable_fixture", "desk_fixture", "host_fixture"]


@pytest.fixture(name="desk")
def desk_fixture(tmp_path: pathlib.Path) -> Desk:
    return Desk(tmp_path)
