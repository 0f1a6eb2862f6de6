"""An index that finds the latest change to any roster, which every transaction asks for."""

from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.execute("CREATE INDEX roster_changes ON journal (position) WHERE type = 'roster.set'")
