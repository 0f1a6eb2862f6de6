"""Says why Kafka cannot be reached, without quoting any address or secret."""

import logging

from kafka.errors import KafkaTimeoutError

_CAUSES = {
    "Sasl": "the broker refused FIREGROUND_KAFKA_PASSWORD, _USERNAME or _SASL_MECHANISM",
    "CERTIFICATE_VERIFY": "the broker's certificate is not for its name, or not signed by FIREGROUND_KAFKA_CA_FILE",
    "SSL": "TLS failed: check FIREGROUND_KAFKA_SECURITY_PROTOCOL, _CERT_FILE and _KEY_FILE",
    "disconnected": "the broker hung up: check FIREGROUND_KAFKA_PASSWORD, _USERNAME, _CERT_FILE and _SECURITY_PROTOCOL",
    "No such file": "FIREGROUND_KAFKA_CA_FILE, _CERT_FILE or _KEY_FILE is not there",
}
_SILENCE = "no broker answers: check FIREGROUND_KAFKA_BROKERS and _SECURITY_PROTOCOL"


class _LastRefusal(logging.Handler):
    """Reads the cause from kafka-python's log. The library itself retries a refusal, and then raises only a timeout."""

    cause = _SILENCE

    def emit(self, record: logging.LogRecord) -> None:
        said = record.getMessage()
        # The last try is cut short by the time limit, which says nothing new.
        if said.startswith("Bootstrap connection") and "Timeout" not in said:
            self.cause = next((cause for sign, cause in _CAUSES.items() if sign in said), _SILENCE)


_last, _log = _LastRefusal(), logging.getLogger("kafka.net.manager")
_log.addHandler(_last)
_log.setLevel(logging.WARNING)
_log.propagate = False


def cause_of(error: Exception) -> str:
    return _last.cause if isinstance(error, KafkaTimeoutError) and "bootstrap" in str(error) else type(error).__name__
