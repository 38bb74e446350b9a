"""Hosts and ports to listen on."""

import errno
import re
import socket
from ipaddress import IPv4Address, IPv6Address, ip_address

LOOPBACK = "127.0.0.1"
HOST_NAME = re.compile(r"(?=.{1,253}\Z)[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*")


def as_number(host: str) -> IPv4Address | IPv6Address | None:
    """None for a name."""
    try:
        return ip_address(host)
    except ValueError:
        return None


def is_host(text: str) -> bool:
    return bool(as_number(text) or HOST_NAME.fullmatch(text))


def is_loopback(host: str) -> bool:
    """Any other name than localhost may come to mean another address."""
    number = as_number(host)
    return number.is_loopback if number else host == "localhost"


def leads_to_loopback(host: str) -> bool:
    """As a machine's own name does on Debian."""
    try:
        return is_loopback(socket.gethostbyname(host))
    except OSError:
        return False


def is_every_address(host: str) -> bool:
    number = as_number(host)
    return bool(number and number.is_unspecified)


def with_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def listen(host: str, port: int) -> socket.socket:
    """On a name's IPv4 address, if it has one."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    family, _, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    return socket.create_server(address, family=family)


def why_not(host: str, port: int, error: OSError) -> str:
    """What stopped `listen`."""
    if isinstance(error, socket.gaierror):
        return f"no address is known for {host}"
    causes: dict[int | None, str] = {
        errno.EADDRINUSE: f"another program listens on {with_port(host, port)}",
        errno.EADDRNOTAVAIL: f"{host} is not an address of this machine",
        errno.EACCES: f"this user may not listen on port {port}",
    }
    return causes.get(error.errno, f"{with_port(host, port)} cannot be used ({error.strerror})")
