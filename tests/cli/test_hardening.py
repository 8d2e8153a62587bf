"""The program is built with the usual defences."""

import re
import subprocess

from support.netns import IMSRIG


def test_the_program_is_hardened():
    elf = subprocess.run(["readelf", "--wide", "--dynamic", "--segments", "--dyn-syms", IMSRIG],
                         capture_output=True, text=True, check=True).stdout
    assert re.search(r"Flags: .*\bPIE\b", elf)
    assert "BIND_NOW" in elf and "GNU_RELRO" in elf
    assert re.search(r"GNU_STACK .* RW  ", elf)
    assert "__stack_chk_fail" in elf
    assert re.search(r"__(vsnprintf|snprintf)_chk|__asan_init", elf)  # ASan replaces fortification
