"""Opens the channel, by the command line's rules for addresses, tokens and certificates."""

from __future__ import annotations

import ipaddress
import os
import re
from pathlib import Path
from urllib.parse import urlsplit

import grpc

from qcds._arguments import PathLike
from qcds._errors import BadInputError

DEFAULT_URL = "http://127.0.0.1:50551"

_OPTIONS = [
    # The service has the limit; a second one here would only get out of step with it.
    ("grpc.max_receive_message_length", -1),
    # A lab's service is never behind the proxy that the environment names for the internet.
    ("grpc.enable_http_proxy", 0),
    # A watch may be silent for hours, so only pings reveal that the other end has lost power.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 1000),
    # We retry by ourselves. With gRPC's own retries, 1.51 can hang for ever in a stream opened just after the service has gone.
    ("grpc.enable_retries", 0),
    # Otherwise a new channel inherits the failure of an earlier one to the same address.
    ("grpc.use_local_subchannel_pool", 1),
]


def open_channel(url: str | None, ca_file: PathLike | None) -> tuple[str, grpc.Channel]:
    """Returns the address in full, and a channel that has yet to connect."""
    scheme, host, port = _parse(_variable("QCDS_SERVER") or DEFAULT_URL if url is None else url)
    target = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    if scheme == "https":
        roots = _read_certificates(ca_file)
        return f"https://{target}", grpc.secure_channel(f"dns:///{target}", grpc.ssl_channel_credentials(roots), _OPTIONS)
    if not _is_loopback(host):
        raise BadInputError(f"url: http://{target} is not loopback, where a service speaks only TLS. Use https://.")
    return f"http://{target}", grpc.insecure_channel(f"dns:///{target}", _OPTIONS)


def certificates_path(ca_file: PathLike | None) -> PathLike | None:
    return ca_file or _variable("QCDS_CA_FILE")


def authorization(token: str | None) -> tuple[tuple[str, str], ...]:
    """The metadata of every call."""
    token = _variable("QCDS_TOKEN") if token is None else token.strip()
    if not token:
        return ()
    # gRPC's own complaint would quote the token.
    if not re.fullmatch(r"[!-~]+", token):
        raise BadInputError("token: it has a space or a character outside ASCII. Copy it again, as qcds token add printed it.")
    return (("authorization", f"Bearer {token}"),)


def _variable(name: str) -> str | None:
    return os.environ.get(name, "").strip() or None


def _parse(url: str) -> tuple[str, str, int]:
    try:
        parts = urlsplit(url if "://" in url else f"http://{url}")
        has_more = parts.username is not None or parts.path.strip("/") or parts.query or parts.fragment
        has_port = parts.port is not None or "://" in url
        if parts.scheme in ("http", "https") and parts.hostname and has_port and not has_more:
            return parts.scheme, parts.hostname, {"http": 80, "https": 443}[parts.scheme] if parts.port is None else parts.port
    except ValueError:
        pass
    # The text is not quoted back, since a wrong one may hold the token.
    raise BadInputError(f"url: expected a scheme, a host and a port and nothing else, as in {DEFAULT_URL}.")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _read_certificates(path: PathLike | None) -> bytes | None:
    if path is None:
        return None
    try:
        pem = Path(path).read_bytes()
    except OSError as error:
        raise BadInputError(f"ca_file (QCDS_CA_FILE): {path} cannot be read. {error.strerror}.") from None
    if b"-----BEGIN CERTIFICATE-----" not in pem:
        raise BadInputError(f"ca_file (QCDS_CA_FILE): {path} holds no PEM certificate.")
    return pem
