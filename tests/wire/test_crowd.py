"""Fifty devices on one link, each in a case of its own."""

import concurrent.futures
import functools

from support.cli import found
from support.puppet import ABILITIES, Puppet, device_file
from support.sipp import DOMAIN

SETTINGS = {"quiet": "200ms", "wait": "60s", "actions": {"busy": "auto"}}


def refused(ue):
    invite = ue.online().dial()
    ue.follow_up("ACK", invite, ue.response(invite))


def refuses(status, *lines):
    def play(ue):
        ue.reply(ue.online().take("REGISTER" if status == 405 else "INVITE"), status, *lines)
    return play


def calls(ue, then):
    ue.connect(ue.online().dial())
    then(ue)


def is_called(ue, then):
    ue.pick_up(ue.online().ring())
    ue.take("ACK")
    then(ue)


def is_left(ue):
    ue.reply(ue.take("BYE"), 200)


def cancels(ue):
    invite = ue.online().dial()
    ue.response(invite, lowest=180)
    ue.follow_up("CANCEL", invite)
    ue.follow_up("ACK", invite, ue.response(invite))


def is_cancelled(ue):
    invite = ue.online().ring()
    ue.reply(ue.take("CANCEL"), 200)
    ue.reply(invite, 487)


def asks_for_longer(ue):
    ue.register(expires=int(ue.register()["Min-Expires"]))


def meets_two_challenges(ue):
    ue.meet(ue.register())


def knows_no_such_event(ue):
    ue.register()
    ue.subscribe(489)


def tells_its_abilities(ue):
    ue.reply(ue.online().take("OPTIONS"), 200, *ABILITIES, "Accept-Encoding: identity",
             "Accept-Language: en", sdp=True)


def calls_after_options(ue):
    ue.online().options()
    ue.connect(ue.dial())
    is_left(ue)


def changes_route(ue):
    ue.online().register()
    ue.connect(ue.dial())
    is_left(ue)


def forgets_path(ue):
    ue.supported = "gruu"
    ue.online()


def acknowledges_without_the_tag(ue):
    invite = ue.online().dial()
    ue.response(invite)
    ue.follow_up("ACK", invite)


CALLS = functools.partial(calls, then=is_left)
IS_CALLED = functools.partial(is_called, then=is_left)
CONFORMING = {
    **{f"RR-B-{n}": refused for n in (6, 8, 10, *range(12, 28))},
    "RR-B-3": CALLS, "RR-B-4": CALLS, "RR-B-5": Puppet.online, "RR-B-9": calls_after_options,
    "SE-B-1": CALLS, "SE-B-2": functools.partial(calls, then=Puppet.hang_up), "SE-B-3": IS_CALLED,
    "SE-B-4": functools.partial(is_called, then=Puppet.hang_up), "SE-B-5": cancels,
    "SE-B-6": is_cancelled, "OP-B-1": lambda ue: ue.online().options(),
    "OP-B-2": tells_its_abilities, "RG-B-7": asks_for_longer, "RG-B-10": changes_route,
    "RG-B-18": Puppet.register, "RG-B-19": meets_two_challenges,
    "SD-B-2": refuses(488, f'Warning: 301 {DOMAIN} "incompatible network address format"'),
    "SR-B-1": refuses(400), "SR-B-2": refuses(404), "SR-B-3": refuses(405, ABILITIES[0]),
    "SR-B-4": refuses(406), "SR-B-6": refuses(415, ABILITIES[-1]), "SR-B-7": refuses(416),
    "SR-B-11": knows_no_such_event, "SR-B-13": refuses(505),
    "RG-B-2": lambda ue: ue.online().register(),
}
FAULTY = {
    "RG-B-1": (forgets_path, "TS24229-5.1-42"),
    "RR-B-7": (acknowledges_without_the_tag, "RFC3261-17.1-33"),
    "SR-B-5": (refuses(400), "PROFILE-ONLY-414"),
    "SR-B-8": (refuses(420), "RFC3261-8.2-17"),
    "SR-B-9": (refuses(404), "PROFILE-486"),
}
PLAYS = {f"UE-{name}-DIP": play for name, play in
         [*CONFORMING.items(), *((name, play) for name, (play, _) in FAULTY.items())]}


def outcomes(rig):
    assert rig.wait() == 1, rig.output
    return {name: (case["verdict"], found(case, "fail")) for name, case in rig.cases().items()}


def test_fifty_devices_each_get_the_verdict_they_get_alone(cable, tmp_path):
    rig = cable.run(*PLAYS, "--device", device_file(tmp_path, **SETTINGS), "--out", "alone")
    lone = Puppet(cable.device)
    for name, play in PLAYS.items():
        rig.expect(f"^{name} ")
        lone.restart()
        lone.supported = "path"
        play(lone)
    alone = outcomes(rig)
    assert len(alone) == 50
    assert not [(name, result) for name in CONFORMING
                if (result := alone[f"UE-{name}-DIP"]) != ("pass", set())]
    assert all(broken in alone[f"UE-{name}-DIP"][1] for name, (_, broken) in FAULTY.items()), alone

    addresses = [f"3ffe:501:ffff:1000::2:{n}" for n in range(1, 51)]
    cable.device.ip(*(f"address add {address}/64 dev eth0 nodad" for address in addresses))
    crowd = [Puppet(cable.device, n, address) for n, address in enumerate(addresses, 1)]
    rig = cable.run(*PLAYS, "--device", device_file(tmp_path, **SETTINGS, count=50), "--spread")
    with concurrent.futures.ThreadPoolExecutor(len(crowd)) as pool:
        list(pool.map(lambda play, ue: play(ue), PLAYS.values(), crowd))
    assert outcomes(rig) == alone
    assert len({case["device"] for case in rig.cases().values()}) == 50
