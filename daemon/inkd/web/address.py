"""Where the page is served, and the names that lead there."""

import errno
import ipaddress
import os
import re
import socket
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_FORM = re.compile(r"(?:(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<host>[a-z0-9._-]+)):)?(?P<port>[0-9]{1,5})")
# What mDNS and home routers put after a machine's name. Nobody outside can own a name in these.
_HOME_DOMAINS = ("local", "lan", "home", "home.arpa", "internal", "localdomain")
_ADVICE = {
    errno.EADDRINUSE: "another program has that port; choose another, or 0 for any free one",
    errno.EADDRNOTAVAIL: "that is not an address of this machine; 0.0.0.0 stands for all of them",
    errno.EACCES: "that port is not open to this user; choose one from 1024 up",
}


class WebError(Exception):
    """The page cannot be served. The message names the cause."""


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse_address(text: str) -> Address:
    found = _FORM.fullmatch(text.strip().lower())
    if not found or int(found["port"]) > 65535:
        raise WebError(f"web must be PORT or HOST:PORT, such as 8750 or 0.0.0.0:8750, not {text[:80]!r}")
    host = found["ipv6"] or found["host"] or "localhost"
    return Address("127.0.0.1" if host == "localhost" else host, int(found["port"]))


def listen(address: Address) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        place = socket.getaddrinfo(*address, family, socket.SOCK_STREAM)[0][4]
        return socket.create_server(place, family=family, dualstack_ipv6=address.host == "::")
    except (socket.gaierror, UnicodeError):
        cause = "no such host is known"
    except OSError as error:
        cause = _ADVICE.get(error.errno or 0) or (os.strerror(error.errno) if error.errno else str(error))
    except ValueError:
        cause = "this machine has no IPv6"
    raise WebError(f"cannot serve the web page on {address}: {cause}")


def hosts_to_link(given: str, bound: str) -> list[str]:
    """What a link should name. For a server on all addresses: this machine's own, the likeliest first."""
    if not ipaddress.ip_address(bound).is_unspecified:
        return [given]
    return [*_own_addresses(), f"{_machine_name()}.local", "127.0.0.1"]


def leads_here(name: str, given: str, bound: str) -> bool:
    """Whether a Host header's name is ours, and not a stranger's name that was pointed at this machine."""
    name = name.lower().removesuffix(".")
    if name in (given, "localhost"):
        return True
    private = ipaddress.ip_address(bound).is_loopback
    with suppress(ValueError):
        # A number cannot be pointed anywhere, and behind a forwarded port we do not know ours.
        return ipaddress.ip_address(name).is_loopback or not private
    machine, _, domain = name.partition(".")
    if private or machine != _machine_name():
        return False
    return domain in ("", *_HOME_DOMAINS, socket.gethostname().lower().partition(".")[2], *_network_domains())


def _machine_name() -> str:
    return socket.gethostname().lower().partition(".")[0]


def _own_addresses() -> list[str]:
    """From the kernel's routing table, since the machine's name usually resolves to loopback."""
    found = re.findall(r"-- ([0-9.]+)\n\s+/32 host LOCAL", _text("/proc/self/net/fib_trie"))
    # Home networks are 192.168; containers' bridges and tunnels have lower numbers.
    return sorted({each for each in found if not each.startswith("127.")}, reverse=True)


def _network_domains() -> list[str]:
    lines = re.findall(r"(?m)^(?:search|domain)\s(.*)", _text("/etc/resolv.conf").lower())
    return [domain.removesuffix(".") for line in lines for domain in line.split()]


def _text(path: str) -> str:
    try:
        return Path(path).read_text(errors="replace")
    except OSError:
        return ""
