"""A conforming UE does not fail on a link that loses, duplicates or reorders packets."""

import json

from support.cli import Desk

# These time single packets or send one that nothing repeats, so a loss looks just like a fault.
TIMED = ("UE-TM-", "UE-RG-B-2-", "UE-RG-B-8-", "UE-RG-B-17-")
# A lost packet makes an answer look slow, or an INVITE look repeated after its 100.
LOSS_WARNINGS = {"RFC3261-17.1-1", "RFC3261-17.1-17"}


def findings(cases: list, tolerated: set[str]) -> list[tuple[str, str]]:
    return [(case["id"], case["reason"]) for case in cases if case["verdict"] != "pass"] + [
        (case["id"], check["requirement"]) for case in cases for check in case["checks"]
        if check["outcome"] in ("fail", "warn") and check["requirement"] not in tolerated]


def test_duplication_and_reordering_change_nothing(desk: Desk) -> None:
    device = desk.builtin(impair={"duplication": 30, "reordering": 40})
    cases = desk.run("--device", device, "--seed", 1, "--quiet")
    assert findings(cases, set()) == []
    assert any("replay" in m["label"] for case in cases for m in case["messages"])


def test_loss_fails_no_case_that_retransmission_can_save(desk: Desk) -> None:
    names = [case["id"] for case in json.loads(desk.imsrig("list", "--json", status=0).stdout)]
    device = desk.builtin(impair={"loss": 5, "duplication": 10, "reordering": 20}, wait="130s")
    cases = desk.run(*(name for name in names if not name.startswith(TIMED)),
                     "--device", device, "--seed", 1, "--quiet")
    assert findings(cases, LOSS_WARNINGS) == []
    assert findings(cases, set()), "nothing was lost"
