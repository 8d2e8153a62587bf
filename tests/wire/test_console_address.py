"""The console on an address other than loopback, in a namespace of the test's own."""

from support.console import TOKEN

HOST6 = "3ffe:501:ffff:1000::99"


def test_another_address_needs_a_token(cable):
    def status(*args):
        return cable.device.run("curl", "-sg", "--noproxy", "*", "-o/dev/null", "-w%{http_code}",
                                f"http://[{HOST6}]:8080/api/v1/runs", *args).stdout

    cable.host.ip(f"address add {HOST6}/64 dev eth0 nodad")
    for address in "0.0.0.0:8080", "[::]:8080", f"[{HOST6}]:8080":
        refused = cable.host.imsrig("serve", "--console", address)
        assert refused.wait() == 2 and "needs a token" in refused.output

    cable.serve("--console", "[::]:8080", env={"IMSRIG_CONSOLE_TOKEN": TOKEN})
    assert status() == "401"
    assert status("-H", f"Authorization: Bearer {TOKEN}") == "200"
    assert status("-H", f"Authorization: Bearer {TOKEN}", "-H", "Host: evil.example") == "403"
