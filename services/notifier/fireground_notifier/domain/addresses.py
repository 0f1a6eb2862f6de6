"""Which addresses the notifier may connect to."""

import socket
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

from fireground_contracts.problems import Invalid

Networks = Sequence[IPv4Network | IPv6Network]
NOT_PUBLIC = "its address is not public, and FIREGROUND_WEBHOOK_ALLOW does not list it"

_NAT64 = IPv6Network("64:ff9b::/96")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
# Tunnels, protocol assignments and documentation, some of which older Pythons call global.
_SPECIAL: Networks = [
    ip_network(one) for one in ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16", "3fff::/20")
]


def may_connect(host: str, allowed: Networks) -> bool:
    """Whether a numeric address may be connected to. An IPv6 address that stands for an IPv4 one is judged as that."""
    written = address = ip_address(host)
    if isinstance(written, IPv6Address) and (written.ipv4_mapped or written in _NAT64):
        address = IPv4Address(written.packed[-4:])
    if any(address in network for network in allowed):
        return True
    if isinstance(address, IPv6Address) and address not in _GLOBAL_UNICAST:
        return False
    return address.is_global and not address.is_multicast and not any(address in network for network in _SPECIAL)


def refuse_if_plainly_private(host: str, allowed: Networks) -> None:
    """Refuse a host that is private on its face. This is only early help: each connection's address is checked."""
    name = host.strip("[]").rstrip(".").lower()
    if name == "localhost" or name.endswith(".localhost"):
        addresses = ["127.0.0.1", "::1"]
    else:
        addresses = [numeric] if (numeric := _numeric(name)) else []
    if addresses and not any(may_connect(address, allowed) for address in addresses):
        raise Invalid(f"url: {NOT_PUBLIC}", field="url")


def _numeric(name: str) -> str | None:
    """Read a numeric address, including forms such as `127.1` and `0x7f000001` that a resolver accepts."""
    try:
        return str(ip_address(name if ":" in name else socket.inet_aton(name)))
    except (ValueError, OSError):
        return None
