"""The notifier service."""

from pathlib import Path

from fireground_chassis.service import Service
from fireground_contracts.chain import Chain, Decider
from fireground_contracts.events import ACCOUNTABILITY, DISPATCH, NOTIFIER


class Notifier(Service[None]):
    name = NOTIFIER
    upstream = (ACCOUNTABILITY, DISPATCH)
    migrations = Path(__file__).with_name("migrations")

    def fresh_chain(self, stream: str) -> Chain[None]:
        return Chain(stream, NOTIFIER, Decider(), None)
