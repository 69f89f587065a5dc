"""How other machines reach the server: by which names, and through which proxy."""

import socket
from ipaddress import ip_address
from typing import Any

import psutil
from django.conf import settings


def own_names(bound: str) -> list[str]:
    """What a browser may call a server that listens on this address, the likeliest first.

    Other names are refused, so that a hostile site cannot point a name of its own at the office's server.
    """
    addresses = [ip_address(bound)]
    if addresses[0].is_unspecified:
        family = socket.AF_INET if addresses[0].version == 4 else socket.AF_INET6
        found = (each for card in psutil.net_if_addrs().values() for each in card if each.family == family)
        addresses = [ip_address(each.address.partition("%")[0]) for each in found]
        addresses.sort(key=lambda address: (address.is_loopback, address.is_link_local))
    names = [str(address) if address.version == 4 else f"[{address}]" for address in addresses]
    machine = socket.gethostname().lower()
    return names if ip_address(bound).is_loopback else [*names, machine, f"{machine}.local"]


def proxy_options() -> dict[str, Any]:
    """For waitress, which then gives Django the client's address and scheme, and drops these headers from others."""
    if not settings.PROXY:
        return {}
    return {"trusted_proxy": settings.PROXY, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
