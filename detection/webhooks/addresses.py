"""Which addresses a webhook may be sent to.

Loopback and private networks are allowed, because most receivers are there. Link-local addresses
are not: a cloud host's metadata service, which gives out its credentials, is at one.
"""

import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from urllib3.exceptions import LocationParseError
from urllib3.util import parse_url

REFUSED_NETWORKS = [
    ip_network(network)
    for network in (
        *("169.254.0.0/16", "fe80::/10"),  # link-local
        *("100.100.100.200/32", "fd00:ec2::254/128"),  # metadata at Alibaba Cloud and AWS
        *("0.0.0.0/8", "::/128", "224.0.0.0/4", "ff00::/8", "255.255.255.255/32"),  # no one host
    )
]
# The last 32 bits of these are an IPv4 address: mapped, compatible, and the two of NAT64.
_IPV4_CARRIERS = [
    ip_network(network) for network in ("::ffff:0:0/96", "::/96", "64:ff9b::/96", "64:ff9b:1::/48")
]


class AddressRefused(Exception):
    """Raised for a host that has a refused address."""


def is_refused(address: str) -> bool:
    ip = ip_address(address.partition("%")[0])
    if isinstance(ip, IPv6Address) and not ip.is_loopback:
        carried = any(ip in network for network in _IPV4_CARRIERS)
        ip = IPv4Address(ip.packed[-4:]) if carried else ip.sixtofour or ip
    return any(ip in network for network in REFUSED_NETWORKS)


def checked_addresses(host: str) -> list[str]:
    """Look a host up. Raise AddressRefused if any of its addresses is refused."""
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in found))
    if any(map(is_refused, addresses)):
        raise AddressRefused
    return addresses


def validate_url(url: str) -> None:
    """Refuse what can be judged without a look-up. A name is checked at each delivery."""
    try:
        parts = parse_url(url)
    except LocationParseError:
        parts = parse_url("")
    is_plain = url.isprintable() and " " not in url
    if parts.scheme not in ("http", "https") or not parts.host or parts.port == 0 or not is_plain:
        raise ValidationError(_("Write an address such as https://forum.example.com/wordguard."))
    if parts.auth is not None:
        raise ValidationError(
            _("Leave the user name and password out. The receiver checks the signature instead.")
        )
    address = _written_address(parts.host)
    if address and is_refused(address):
        raise ValidationError(
            _("%(address)s is a link-local or reserved address. Use the receiver's own address."),
            params={"address": address},
        )


def _written_address(host: str) -> str | None:
    """Return the IP address that a host spells, in any notation, or None if it is a name."""
    with suppress(ValueError):
        return str(IPv6Address(host.strip("[]").partition("%")[0]))
    with suppress(OSError):
        return socket.inet_ntoa(socket.inet_aton(host.rstrip(".")))
    return None
