"""When a call for help ends, stops its pages and tells the people who were paged."""

from collections.abc import Mapping, Sequence

from fireground_contracts.events import Event
from fireground_contracts.facts import Urgency
from fireground_contracts.subjects.maydays import MaydayHeard
from fireground_eventlog.postgres.transaction import Transaction

from ..domain.endings import Ending, button_call, mayday_call
from ..domain.pages import Words
from .outbox import DELIVERIES, LEASE

# A notice's id comes from its words, so an ending that is only amended is not sent twice, unless it was taken back
# in between. It waits for a page that is still on its way, which must not arrive after it.
_TELL = f"""
    INSERT INTO {DELIVERIES} (id, page, recipient, agency, via, lane, title, body, created_at, due_at, attempts, step,
                              incident, event, type, occurred_at, ending)
    SELECT DISTINCT ON (recipient) notice, notice, recipient, paged.agency, paged.via, {Urgency.URGENT:d}, told.title,
        told.body || E'\\nIt follows this page: ' || paged.title, told.at,
        told.at + CASE WHEN bool_or(status = 'waiting') OVER (PARTITION BY recipient)
                       THEN interval '{LEASE.total_seconds()} s' ELSE interval '0' END,
        0, 0, incident, told.event, told.type, told.occurred_at, told.title
    FROM (VALUES (%s::text, %s::text, %s::timestamptz, %s::text, %s::text, %s::timestamptz))
            AS told (title, body, at, event, type, occurred_at),
        {DELIVERIES} AS paged JOIN notifier.recipients ON recipients.id = recipient,
        LATERAL (SELECT nullif(count(*), 0) FROM {DELIVERIES} AS earlier WHERE earlier.type = 'report.withdrawn'
                 AND (earlier.incident, earlier.recipient) = (paged.incident, paged.recipient)) AS withdrawals (so_far),
        left(encode(sha256(convert_to(concat_ws(' ', incident, recipient, told.title, so_far), 'UTF8')), 'hex'), 24)
            AS notice
    WHERE incident = %s AND ARRAY[call, paged.event] && string_to_array(%s, ',') AND paged.via <> 'webhook'
        AND paged.agency = %s AND attempts > 0
        AND recipient <> ALL(string_to_array(%s, ' '))
    ORDER BY recipient, paged.created_at
    ON CONFLICT DO NOTHING"""
_STOP = f"""
    UPDATE {DELIVERIES} SET ending = %s, finished_at = coalesce(finished_at, now()),
        status = CASE status WHEN 'waiting' THEN 'cancelled' ELSE status END
    WHERE incident = %s AND ARRAY[call, event] && string_to_array(%s, ',') AND via <> 'webhook'"""


def end_call(
    transaction: Transaction, event: Event, ending: Ending, words: Mapping[str, Words], already_told: Sequence[str]
) -> None:
    """`words` has the notice for each agency. `already_told` lists the contacts who are paged this event anyway."""
    for agency, (title, lines) in words.items():
        notice = [title, "\n".join(lines), transaction.now, event.id, event.type, event.occurred_at]
        transaction.add_statement(_TELL, [*notice, event.incident, ending.call, agency, " ".join(already_told)])
    if ending.stops_escalation:
        transaction.add_statement(_STOP, [ending.title, event.incident, ending.call])


def follow_button(transaction: Transaction, event: Event) -> None:
    """If a button press has become a mayday, let the pages about the press end with that mayday."""
    fact = event.fact
    if isinstance(fact, MaydayHeard) and fact.activation:
        transaction.add_statement(
            f"UPDATE {DELIVERIES} SET call = %s WHERE incident = %s AND call = %s",
            [mayday_call(fact.mayday), event.incident, button_call(fact.activation)],
        )
