"""The journal."""

from fireground_chassis.migrations import create_journal

revision = "0001"
down_revision = None


def upgrade() -> None:
    create_journal("notifier")
