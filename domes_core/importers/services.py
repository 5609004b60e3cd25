"""A request to an outside service: it trusts what the system trusts, can be cancelled, and says why it failed."""

import socket
import ssl
import threading
from contextlib import suppress
from typing import Any

import requests
import truststore
from requests.adapters import HTTPAdapter

from domes_core.errors import DomesError


class ServiceError(DomesError):
    """The server gave no whole answer. Nothing is wrong with the input."""


class Cancellation:
    """Lets one thread end the request that another waits for."""

    def __init__(self) -> None:
        self.cancelled = False
        self._sockets: list[Any] = []
        self._lock = threading.Lock()

    def cancel(self) -> None:
        with self._lock:
            self.cancelled = True
            for connected in self._sockets:
                with suppress(OSError, TypeError):  # It is closed already, or is a tunnel within a proxy's TLS.
                    socket.socket.shutdown(connected, socket.SHUT_RDWR)

    def watch(self, connected: Any) -> None:
        with self._lock:
            self._sockets.append(connected)
        if self.cancelled:
            self.cancel()


class _Adapter(HTTPAdapter):
    def __init__(self, cancellation: Cancellation) -> None:
        super().__init__()
        self._cancellation = cancellation

    def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:
        """requests then adds its own authorities, or those of `REQUESTS_CA_BUNDLE`, to the system's."""
        host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
        if host["scheme"] == "https":
            pool["ssl_context"] = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        return host, pool

    def get_connection_with_tls_context(self, *arguments: Any, **options: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*arguments, **options)
        cancellation = self._cancellation

        class Watched(pool.ConnectionCls):
            def connect(self) -> None:
                super().connect()
                cancellation.watch(self.sock)

        pool.ConnectionCls = Watched
        return pool


def session(purpose: str, cancellation: Cancellation | None = None) -> requests.Session:
    """It names DOMES and the `purpose` to the server, as the operators of public services ask."""
    opened = requests.Session()
    opened.headers["User-Agent"] = f"DOMES (district energy planning; {purpose})"
    adapter = _Adapter(cancellation or Cancellation())
    for scheme in ("http://", "https://"):
        opened.mount(scheme, adapter)
    return opened


def unreached(error: requests.RequestException) -> tuple[str, str]:
    """Why no answer came, as words that follow the service's name, and how to mend it."""
    causes = _causes(error)
    if failed := next((cause for cause in causes if isinstance(cause, ssl.SSLCertVerificationError)), None):
        why = str(getattr(failed, "verify_message", None) or failed).rstrip(".")
        mend = "If your office inspects HTTPS, have its certificate added to the system's trust store."
        return f"showed a certificate that this computer does not trust ({why[:200]})", mend
    if isinstance(error, requests.exceptions.ProxyError):
        return "cannot be reached through the proxy", "Check the system's proxy settings, or HTTPS_PROXY."
    if isinstance(error, requests.exceptions.SSLError):
        return "made no secure connection", "A proxy or a login page may be in the way."
    if isinstance(error, ValueError):
        return "is set to an address that is not valid", "Ask whoever set DOMES up to check it."
    return "cannot be reached", "Check the internet connection."


def _causes(error: BaseException) -> list[BaseException]:
    """requests and urllib3 each wrap an error in one of their own."""
    found = [error]
    for outer in found:
        inner = (outer.__cause__, outer.__context__, getattr(outer, "reason", None), *outer.args)
        found += [cause for cause in inner if isinstance(cause, BaseException) and cause not in found]
    return found
