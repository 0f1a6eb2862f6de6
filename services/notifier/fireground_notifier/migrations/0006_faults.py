"""What health and the recovery from a failover keep, and the self-test's recipient."""

from alembic import op

from fireground_eventlog.postgres.migrations import FAULT_TABLES

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.execute(FAULT_TABLES)
    op.execute("""
        INSERT INTO recipients (id, agency, kind, url, via, types, drills, created_at, "order", wait_seconds)
        VALUES ('self-test', '@self-test', 'subscription', '', 'webhook', '{mayday.declared}', true, '2000-01-01', 1, 0)
    """)
