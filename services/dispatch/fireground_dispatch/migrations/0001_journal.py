"""The journal."""

from alembic import op

from fireground_chassis.migrations import create_journal

revision = "0001"
down_revision = None


def upgrade() -> None:
    create_journal("dispatch")
    op.execute("CREATE INDEX calls ON journal (report) WHERE type = 'emergency_button.pressed'")
