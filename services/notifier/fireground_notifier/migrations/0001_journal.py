"""The journal."""

from alembic import op

from fireground_eventlog.postgres.migrations import journal_tables

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.execute(journal_tables("notifier"))
