"""The deliveries table: claiming rows under a lease, and recording what became of them."""

from collections.abc import Collection, Mapping
from dataclasses import fields
from datetime import datetime, timedelta
from operator import itemgetter

from pydantic import TypeAdapter

from fireground_contracts.facts import Urgency
from fireground_contracts.names import NOTIFIER
from fireground_contracts.problems import Unknown
from fireground_contracts.subjects.buttons import ButtonPressed
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayUpdated
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Stream

from ..domain.delivery import AttemptResult, Delivery
from ..domain.recipients import Recipient
from ..domain.state import NotifierState

DELIVERIES = "notifier.deliveries"
COLUMNS = ", ".join(f"deliveries.{field.name}" for field in fields(Delivery))
LEASE = timedelta(seconds=6)
KEPT = timedelta(days=30)
PRUNED_AT_A_TIME = 2000
STUCK_AFTER, STUCK_SHOWN_FOR = timedelta(seconds=8), timedelta(minutes=10)

_RECIPIENT = TypeAdapter(Recipient)
_CLAIM = f"""
    WITH claimed AS MATERIALIZED (
        SELECT due.id FROM notifier.recipients
        CROSS JOIN generate_series(0, {max(Urgency):d}) AS lanes (lane)
        LEFT JOIN unnest(%(recipients)s::text[], %(lanes)s::int[], %(busy)s::int[]) AS here (recipient, lane, busy)
            ON here.recipient = recipients.id AND here.lane = lanes.lane
        CROSS JOIN LATERAL (
            SELECT id FROM {DELIVERIES}
            WHERE status = 'waiting' AND recipient = recipients.id AND lane = lanes.lane AND due_at <= %(now)s
            ORDER BY due_at LIMIT greatest(%(slots)s - coalesce(busy, 0), 0) FOR UPDATE SKIP LOCKED
        ) AS due
    )
    UPDATE {DELIVERIES} SET due_at = %(until)s, attempts = attempts + 1
    WHERE id = ANY(ARRAY(SELECT id FROM claimed))
    RETURNING {COLUMNS}, (SELECT to_json(recipients) FROM notifier.recipients WHERE id = recipient) AS addressee"""
_ESCALATE = f"""
    UPDATE {DELIVERIES} SET due_at = due_at - greatest(next.at - %(now)s, '0 s')
    FROM (
        SELECT min(due_at) AS at FROM {DELIVERIES} WHERE page = %(page)s AND step = %(step)s + 1 AND attempts = 0
    ) AS next
    WHERE page = %(page)s AND step > %(step)s AND attempts = 0"""


class Outbox:
    def __init__(self, journal: Journal[NotifierState]) -> None:
        self._journal, self._database = journal, journal.database
        self.clock = journal.clock

    async def claim(self, busy: Mapping[tuple[str, int], int], slots: int) -> list[tuple[Delivery, Recipient]]:
        """Claim the due deliveries, as far as each recipient's lanes have free slots in this process."""
        now = self.clock()
        taken = {"recipients": [one for one, _ in busy], "lanes": [lane for _, lane in busy], "busy": [*busy.values()]}
        rows = await self._database.records(_CLAIM, taken | {"slots": slots, "now": now, "until": now + LEASE})
        rows.sort(key=itemgetter("lane", "created_at"))
        recipients = [_RECIPIENT.validate_python(row.pop("addressee")) for row in rows]
        return [(Delivery(**row), recipient) for row, recipient in zip(rows, recipients, strict=True)]

    async def hold(self, deliveries: Collection[Delivery], length: timedelta) -> None:
        """Renew the leases on these deliveries. A length of zero gives them up."""
        await self._database.rows(
            f"""UPDATE {DELIVERIES} SET due_at = %s WHERE id = ANY(ARRAY(
                    SELECT id FROM {DELIVERIES} NATURAL JOIN unnest(%s::text[], %s::int[]) AS held (id, attempts)
                    WHERE status = 'waiting' FOR UPDATE SKIP LOCKED))""",
            [self.clock() + length, [one.id for one in deliveries], [one.attempts for one in deliveries]],
        )

    async def retry(self, delivery: Delivery, outcome: AttemptResult, at: datetime) -> None:
        """Set the next attempt's time. A claim raises `attempts`, so a replica that lost its lease changes nothing."""
        await self._database.rows(
            f"""UPDATE {DELIVERIES} SET due_at = %s, reason = %s, reached = coalesce(%s, reached)
                WHERE id = %s AND attempts = %s AND status = 'waiting'""",
            [at, outcome.reason, outcome.reached, delivery.id, delivery.attempts],
        )

    async def escalate(self, failed: Delivery) -> None:
        """Bring the rest of an escalation forward, so that its next step is due now."""
        await self._database.rows(_ESCALATE, {"page": failed.page, "step": failed.step, "now": self.clock()})

    async def finish(self, delivery: Delivery, outcome: AttemptResult) -> None:
        update = f"""UPDATE {DELIVERIES} SET status = %s, reason = %s, attempts = %s, finished_at = now()
                     WHERE id = %s AND status IN ('waiting', 'cancelled')"""
        values = ["failed" if outcome.reason else "sent", outcome.reason, delivery.attempts, delivery.id]

        def work(stream: Stream[NotifierState], transaction: Transaction) -> None:
            if delivery.id not in stream.state.finished:
                ending = [delivery.last_event(outcome)]
                stream.append(
                    ending, _not_before(delivery, transaction), transaction.now, NOTIFIER, caused_by=delivery.event
                )
            transaction.add_statement(update, values)

        await (
            self._journal.write(delivery.incident, work) if delivery.incident else self._database.rows(update, values)
        )

    async def acknowledge(self, delivery: Delivery, actor: str) -> None:
        """Record that someone has answered a page, and cancel the rest of its escalation."""
        update = f"""UPDATE {DELIVERIES} SET acknowledged_at = now(), finished_at = coalesce(finished_at, now()),
                         status = CASE status WHEN 'waiting' THEN 'cancelled' ELSE status END
                     WHERE page = %s AND acknowledged_at IS NULL"""

        def work(stream: Stream[NotifierState], transaction: Transaction) -> None:
            if delivery.page not in stream.state.acknowledged:
                answered = [delivery.acknowledgement()]
                stream.append(
                    answered, _not_before(delivery, transaction), transaction.now, actor, caused_by=delivery.event
                )
            transaction.add_statement(update, [delivery.page])

        if delivery.incident:
            await self._journal.write(delivery.incident, work)
        else:
            await self._database.rows(update, [delivery.page])

    async def find(self, wanted: str, agencies: list[str]) -> Delivery:
        """Find a delivery that the delivery log shows."""
        query = f"SELECT {COLUMNS} FROM {DELIVERIES} WHERE id = %s AND agency = ANY(%s) AND referral IS NULL"
        if not (rows := await self._database.records(query, [wanted, agencies])):
            raise Unknown(f"there is no delivery {wanted[:80]}")
        return Delivery(**rows[0])

    async def linked(self, token: str) -> tuple[Delivery, bool] | None:
        """Find the page that a link is for, and say whether it has been acknowledged."""
        query = f"SELECT {COLUMNS}, acknowledged_at FROM {DELIVERIES} WHERE token = %s"
        for row in await self._database.records(query, [token]):
            is_acknowledged = row.pop("acknowledged_at") is not None
            return Delivery(**row), is_acknowledged
        return None

    async def flag_stuck_calls(self) -> None:
        """Have an incident's board say so while a recent call for help is not getting through to its host agency."""
        now = self.clock()
        await self._database.rows(
            f"""WITH stuck AS (
                    SELECT DISTINCT incident FROM {DELIVERIES}
                    WHERE status = 'waiting' AND lane = {Urgency.DISTRESS:d} AND type = ANY(%(types)s)
                        AND created_at BETWEEN %(since)s AND %(until)s AND (step = 0 OR reason IS NOT NULL)
                        AND agency = split_part(incident, ':', 1)),
                mended AS (DELETE FROM notifier.faults WHERE part = %(part)s AND stream NOT IN (TABLE stuck))
                INSERT INTO notifier.faults SELECT incident, %(part)s, now() FROM stuck ON CONFLICT DO NOTHING""",
            {
                "types": [MaydayDeclared.event_type, MaydayUpdated.event_type, ButtonPressed.event_type],
                "since": now - STUCK_SHOWN_FOR,
                "until": now - STUCK_AFTER,
                "part": "webhooks or pages",
            },
        )

    async def prune(self) -> bool:
        """Delete old deliveries from the log. The timeline still shows what was sent."""
        gone = await self._database.rows(
            f"""DELETE FROM {DELIVERIES} WHERE id = ANY(ARRAY(
                    SELECT id FROM {DELIVERIES} WHERE created_at < %s
                        AND (status <> 'waiting' OR recipient NOT IN (SELECT id FROM notifier.recipients))
                    LIMIT {PRUNED_AT_A_TIME})) RETURNING 1""",
            [self.clock() - KEPT],
        )
        return len(gone) == PRUNED_AT_A_TIME


def _not_before(delivery: Delivery, transaction: Transaction) -> datetime:
    """Return now, or the event's time if that is later, since another machine's clock may have set it."""
    return max(transaction.now, delivery.occurred_at or transaction.now)
