"""Builds the accountability service: crews, PARs, maydays, the timeline, and the region's directory."""

from functools import partial
from pathlib import Path
from typing import Any

from fireground_chassis.intake.append import Intake
from fireground_chassis.service import Resources, Service
from fireground_contracts.events import Event, is_shared
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH, NOTIFIER
from fireground_contracts.subjects.cad import Snapshot
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayRepeated, MoveMayday
from fireground_contracts.subjects.radio import RadioHeard
from fireground_eventlog.inbox import Inbox
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.spec import JournalSpec
from fireground_eventlog.stream import Decider, Stream
from fireground_runtime.loops import Loop
from fireground_sop import library

from . import readiness
from .access import groups, pairing, sign_in
from .admin import agencies, keys, profile_texts, profiles, rosters
from .analysis import actions, reviews
from .analysis import routes as analysis
from .analytics import exposure, trends
from .analytics import routes as analytics
from .analytics.projections import FIGURES, VIEWS
from .cad import routes as cad
from .cad_feeds.notes import note_snapshot
from .cad_feeds.repeats import Repeats
from .context import Context
from .domain.decider import decide, new_stream
from .incidents import feed, timeline
from .incidents import routes as incidents
from .incidents.doubles import UnitsAtTwoIncidents
from .incidents.elsewhere import CallsElsewhere
from .incidents.projections import HAZARD_ZONE, INCIDENTS, WHEREABOUTS, changes_any_table
from .live.reader import POLL_SECONDS, LiveFeed
from .reports import routes as reports
from .reports.moving import declare_at_its_fire
from .reports.prepare import prepare_reports

ROUTERS = [
    module.router
    for module in (
        reports,
        cad,
        incidents,
        timeline,
        feed,
        agencies,
        keys,
        profiles,
        rosters,
        analysis,
        reviews,
        analytics,
        sign_in,
        groups,
        pairing,
        readiness,
        actions,
        trends,
        exposure,
        profile_texts,
    )
]
"""The busiest come first, because routes are tried in order."""


def _is_urgent(event: Event) -> bool:
    return event.source == DISPATCH and not isinstance(event.fact, RadioHeard)


def build(resources: Resources) -> Service:
    directory, database = resources.directory, resources.database
    profile_lookup = library.lookup_in(directory.profile_documents)

    def empty_stream(name: str) -> Stream[Any]:
        return new_stream(name, profile_lookup) if is_shared(name) else Stream(name, ACCOUNTABILITY, Decider(), None)

    spec = JournalSpec(
        schema=ACCOUNTABILITY,
        new_stream=empty_stream,
        before_replay=directory.refresh,
        prefetches=[directory.prefetch, directory.rosters.prefetch],
        projections=(INCIDENTS, WHEREABOUTS, HAZARD_ZONE, *FIGURES),
        views=VIEWS,
        is_routine=lambda state, event: not changes_any_table(state, event) and event.id not in state.history.touched,
    )
    journal = Journal(spec, database, resources.clock, resources.urgent_work)
    inbox = Inbox(journal, (DISPATCH, NOTIFIER), is_urgent=_is_urgent)
    elsewhere = CallsElsewhere(journal, database)
    live = LiveFeed(journal, resources.health)
    intake = Intake(
        journal=journal,
        directory=directory,
        prepare=partial(prepare_reports, directory, inbox, elsewhere),
        decide=decide,
        call_types=(MaydayDeclared.event_type, MaydayRepeated.event_type),
        opens_named_incidents=True,
        first_steps={MoveMayday: declare_at_its_fire, Snapshot: note_snapshot},
    )
    context = Context(
        settings=resources.settings,
        clock=resources.clock,
        database=database,
        slow_database=resources.slow_database,
        directory=directory,
        health=resources.health,
        journal=journal,
        inbox=inbox,
        intake=intake,
        profiles=profile_lookup,
        live=live,
        repeats=Repeats(database),
    )
    doubles = UnitsAtTwoIncidents(journal, resources.slow_database)
    journal.listeners += [live.notice, doubles.notice, elsewhere.notice]

    async def start() -> None:
        await live.database.open()
        await profiles.publish_shipped_profiles(context)

    return Service(
        name=ACCOUNTABILITY,
        migrations=Path(__file__).with_name("migrations"),
        journal=journal,
        inbox=inbox,
        context=context,
        loops=[
            Loop(ACCOUNTABILITY, "live streams", live.read, POLL_SECONDS, wake=live.wake),
            Loop(ACCOUNTABILITY, "units at two incidents", doubles.flag, 30, vital=False, wake=doubles.wake),
            Loop(ACCOUNTABILITY, "calls elsewhere", elsewhere.keep_up, 5, wake=elsewhere.wake),
        ],
        start=start,
        stop=live.database.close,
    )
