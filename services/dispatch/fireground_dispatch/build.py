"""Builds the dispatch service: channels, alarms, resources, broadcasts and emergency buttons."""

from functools import partial
from pathlib import Path

from fireground_chassis.intake.append import Intake
from fireground_chassis.service import Resources, Service
from fireground_contracts.facts import Urgency
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH
from fireground_contracts.subjects.buttons import ButtonPressed
from fireground_contracts.subjects.crews import UnitAssigned
from fireground_eventlog.inbox import Inbox
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.spec import JournalSpec
from fireground_eventlog.postgres.statements import Row
from fireground_eventlog.postgres.transaction import Prefetch, Transaction
from fireground_sop import library

from .context import Context
from .domain.decider import decide, new_stream
from .domain.pool import ChannelUse, Pool
from .projections import INCIDENTS, WHEREABOUTS
from .radio import routes as radio
from .reports.prepare import prepare_reports
from .reports.routes import router

ROUTERS = [router, radio.router]
URGENT_DELAY = 0.003
"""Seconds that dispatch waits with an urgent event, so that a notifier in the same process can send it first."""


def build(resources: Resources) -> Service:
    directory = resources.directory
    pool, profiles = Pool(directory.channels_of), library.lookup_in(directory.profile_documents)

    async def update_pool(rows: list[Row], transaction: Transaction) -> None:
        pool.saved = [ChannelUse(**row) for row in rows]
        pool.in_transaction = {name: stream.state for name, stream in transaction.streams.items()}

    # The journal's lock spans every replica, so no two of them can find the same channel free.
    channels_in_use = Prefetch(
        "SELECT incident, mode, channels FROM dispatch.incidents WHERE channels IS NOT NULL", update_pool
    )
    spec = JournalSpec(
        schema=DISPATCH,
        new_stream=lambda name: new_stream(name, profiles, pool),
        before_replay=directory.refresh,
        prefetches=[directory.prefetch, directory.rosters.prefetch, channels_in_use],
        projections=[INCIDENTS, WHEREABOUTS],
        is_routine=lambda state, event: isinstance(event.fact, UnitAssigned),
    )
    journal = Journal(spec, resources.database, resources.clock, resources.urgent_work)
    inbox = Inbox(
        journal, [ACCOUNTABILITY], lambda event: event.fact.urgency != Urgency.ROUTINE, urgent_delay=URGENT_DELAY
    )
    intake = Intake(
        journal=journal,
        directory=directory,
        prepare=partial(prepare_reports, directory, inbox),
        decide=decide,
        call_types=(ButtonPressed.event_type,),
        opens_named_incidents=False,
    )
    return Service(DISPATCH, Path(__file__).with_name("migrations"), journal, inbox, Context(intake))
