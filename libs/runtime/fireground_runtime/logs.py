"""Writes JSON logs to stderr. They hold no people's names and no secrets."""

import logging
import sys
import traceback
from pathlib import Path

import structlog

from . import metrics

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()


def configure(level: str) -> None:
    stamp: list[structlog.typing.Processor] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
    ]
    structlog.configure(
        processors=[*stamp, structlog.processors.JSONRenderer()],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=structlog.PrintLoggerFactory(sys.stderr),
    )
    stream = logging.StreamHandler(sys.stderr)
    stream.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=[*stamp, structlog.stdlib.add_logger_name],
            processors=[_without_details, structlog.processors.JSONRenderer()],
        )
    )
    logging.basicConfig(handlers=[stream], level=logging.WARNING, force=True)
    # These quote addresses and passwords, or repeat at every retry what the loops report once.
    for chatty in ("apprise", "kafka", "psycopg"):
        logging.getLogger(chatty).setLevel(logging.CRITICAL + 1)


def log_fault(service: str, where: str, error: BaseException, **context: object) -> None:
    """Log and count an unexpected error. Its message may quote a report, so only its type and place are logged."""
    metrics.FAULTS.labels(service, where).inc()
    log.error("fault", service=service, where=where, **_described(error), **context)


def _described(error: BaseException) -> dict[str, object]:
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    places = [f"{Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in frames]
    return {"error": type(error).__name__, "sqlstate": getattr(error, "sqlstate", None), "trace": places}


def _without_details(_: object, __: str, entry: structlog.typing.EventDict) -> structlog.typing.EventDict:
    error = (entry.pop("exc_info", None) or (None, None))[1]
    return {name: value for name, value in entry.items() if name[0] != "_"} | (_described(error) if error else {})
