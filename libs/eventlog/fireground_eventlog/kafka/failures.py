"""Says why Kafka cannot be reached, without quoting any address or secret."""

import logging
import math
import time

from kafka.errors import KafkaTimeoutError

from .topics import CONNECT_MILLISECONDS

REMEMBERED_SECONDS = 2 * CONNECT_MILLISECONDS / 1000
# The signs in the library's log, the more telling first: a broker that refuses a password often just hangs up.
_CAUSES = {
    "Sasl": "the broker refused FIREGROUND_KAFKA_PASSWORD, _USERNAME or _SASL_MECHANISM",
    "CERTIFICATE_VERIFY": "the broker's certificate is not for its name, or not signed by FIREGROUND_KAFKA_CA_FILE",
    "SSL": "TLS failed: check FIREGROUND_KAFKA_SECURITY_PROTOCOL, _CERT_FILE and _KEY_FILE",
    "disconnected": "the broker hung up: check FIREGROUND_KAFKA_PASSWORD, _USERNAME, _CERT_FILE and _SECURITY_PROTOCOL",
    "No such file": "FIREGROUND_KAFKA_CA_FILE, _CERT_FILE or _KEY_FILE is not there",
}
_SILENCE = "no broker answers: check FIREGROUND_KAFKA_BROKERS and _SECURITY_PROTOCOL"


class _Refusals(logging.Handler):
    """Reads refusals from kafka-python's log. The library itself retries them, and then raises only a timeout.

    Its last try is often cut short by the time limit, so the cause is sought in all the recent tries.
    """

    def __init__(self) -> None:
        super().__init__()
        self._heard_at = dict.fromkeys(_CAUSES, -math.inf)

    def emit(self, record: logging.LogRecord) -> None:
        said = record.getMessage()
        if said.startswith("Bootstrap connection"):
            self._heard_at |= {sign: time.monotonic() for sign in _CAUSES if sign in said}

    def cause(self) -> str:
        since = time.monotonic() - REMEMBERED_SECONDS
        return next((cause for sign, cause in _CAUSES.items() if self._heard_at[sign] > since), _SILENCE)


_refusals, _log = _Refusals(), logging.getLogger("kafka.net.manager")
_log.addHandler(_refusals)
_log.setLevel(logging.WARNING)
_log.propagate = False


def cause_of(error: Exception) -> str:
    never_connected = isinstance(error, KafkaTimeoutError) and "bootstrap" in str(error)
    return _refusals.cause() if never_connected else type(error).__name__
