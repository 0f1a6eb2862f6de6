"""What the notifier's routes work with."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from fireground_chassis.directory import Directory
from fireground_eventlog.inbox import Inbox
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.journal import Journal
from fireground_runtime.clock import Clock

from .cisd.readers import Readers
from .cisd.referrals import Referrals
from .deliveries.outbox import Outbox
from .deliveries.sender import Sender
from .domain.state import NotifierState
from .pages.pager import Pager
from .recipients.address_book import AddressBook
from .webhooks.client import Webhooks


@dataclass(frozen=True)
class Context:
    clock: Clock
    database: Database
    directory: Directory
    journal: Journal[NotifierState]
    inbox: Inbox
    book: AddressBook
    outbox: Outbox
    sender: Sender
    webhooks: Webhooks
    pager: Pager
    referrals: Referrals
    readers: Readers


async def context_of(request: Request) -> Context:
    context: Context = request.app.state.notifier
    return context


ContextDep = Annotated[Context, Depends(context_of)]
