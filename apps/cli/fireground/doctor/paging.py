"""Checks who hears of each agency's maydays."""

from collections.abc import AsyncIterator

from fireground_chassis.directory import Directory
from fireground_contracts.subjects.maydays import MaydayDeclared
from fireground_eventlog.postgres.database import Database
from fireground_notifier.domain.recipients import WEBHOOK, Recipient
from fireground_runtime.settings import Settings

from .findings import Finding


async def check_paging(database: Database, settings: Settings) -> AsyncIterator[Finding]:
    directory = Directory(database)
    await directory.refresh()
    if not directory.agencies:
        yield Finding("warning", "paging", "there is no agency yet", "make one with PUT /v1/agencies/{agency}")
    rows = await database.records('SELECT * FROM notifier.recipients ORDER BY "order", created_at')
    listeners = [one for row in rows if (one := Recipient(**row)).wants([MaydayDeclared.event_type])]
    for agency in sorted(directory.agencies):
        people = [f"{one.name} by {one.via}" for one in listeners if one.agency == agency and one.via != WEBHOOK]
        webhooks = sum(one.agency == agency and one.via == WEBHOOK for one in listeners)
        if people:
            yield Finding("ok", "paging", f"{agency} pages {', '.join(people)}; webhooks: {webhooks}")
        else:
            text = f"nobody is paged about a mayday of {agency}; webhooks: {webhooks}"
            yield Finding("warning" if webhooks else "problem", "paging", text, "POST /v1/notifications/contacts")
    if any(one.via != WEBHOOK for one in listeners) and not settings.public_url:
        yield Finding("warning", "paging", "pages have no link to acknowledge them", "set FIREGROUND_PUBLIC_URL")
    for agency, name, reason in await database.rows(
        """SELECT recipients.agency, coalesce(name, recipients.id), reason FROM notifier.recipients JOIN (
               SELECT DISTINCT ON (recipient) recipient, reason FROM notifier.deliveries
               WHERE attempts > 0 AND referral IS NULL AND created_at > now() - interval '7 days'
               ORDER BY recipient, created_at DESC) AS last ON recipient = recipients.id
           WHERE reason IS NOT NULL ORDER BY 1, 2"""
    ):
        text = f"the last message to {name} of {agency} failed: {reason}"
        yield Finding("problem", "deliveries", text, "mend or replace the receiver, and try it with its /ping route")
