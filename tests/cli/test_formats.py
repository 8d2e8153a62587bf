"""Files of every released format still open. Never edit tests/formats: add a folder instead."""

import json

import pytest

from support.cli import found
from support.netns import ROOT

FORMATS = sorted((ROOT / "tests" / "formats").iterdir())


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_released_format_gives_the_results_that_it_gave(desk, folder):
    [then] = json.loads((folder / "result.json").read_text())["cases"]
    [now] = desk.run(folder / "flow.yaml", "--auth", "digest", "--device", folder / "device.yaml",
                     "--topology", folder / "topology.yaml", status=1)
    assert set(then) <= set(now)
    for outcome in ("pass", "fail"):
        assert found(now, outcome) == found(then, outcome) != set()

    desk.imsrig("report", folder, "--out", "again", status=1)
    [reread] = json.loads((desk.folder / "again" / "result.json").read_text())["cases"]
    assert (reread["checks"], reread["messages"]) == (then["checks"], then["messages"])
