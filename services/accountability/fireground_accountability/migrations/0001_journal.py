"""The journal, its timeline, and the deployment's secrets."""

from alembic import op

from fireground_eventlog.postgres.migrations import journal_tables

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.execute(journal_tables("accountability"))
    op.execute("""
        CREATE INDEX timeline ON journal (stream, occurred_at, version);
        CREATE INDEX calls ON journal (report) WHERE type IN ('mayday.declared', 'mayday.repeated');
        CREATE TABLE secrets (name text PRIMARY KEY, value text NOT NULL);
    """)
