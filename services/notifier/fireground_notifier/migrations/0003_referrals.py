"""CISD referrals. They must be erasable and read by one role, so they are not events."""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.execute("""
        -- Recommendations that have been consumed, and not yet turned into referrals.
        CREATE TABLE recommendations (
            event    text PRIMARY KEY,
            incident text NOT NULL,
            priority text NOT NULL,
            reasons  text[] NOT NULL,
            since    timestamptz NOT NULL,
            profile  text NOT NULL
        );

        CREATE TABLE referrals (
            id              text COLLATE "C" PRIMARY KEY,
            agency          text NOT NULL,
            origin          text NOT NULL,
            incident        text,
            priority        text NOT NULL,
            reasons         text[] NOT NULL,
            members         jsonb NOT NULL,
            referred_by     text,
            opened_at       timestamptz NOT NULL,
            defusing_by     timestamptz NOT NULL,
            debriefing_from timestamptz NOT NULL,
            debriefing_by   timestamptz NOT NULL,
            handled_at      timestamptz,
            remind_at       timestamptz,
            reminders       integer NOT NULL DEFAULT 0
        );
        CREATE INDEX ON referrals (agency, opened_at, id);
        CREATE INDEX ON referrals (remind_at) WHERE remind_at IS NOT NULL;

        -- All that is left of an erased referral that was recommended: enough not to open it again.
        CREATE TABLE erasures (referral text PRIMARY KEY, priority text NOT NULL);

        CREATE TABLE referral_reads (
            number   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
            referral text NOT NULL,
            agency   text NOT NULL,
            action   text NOT NULL,
            key      text NOT NULL,
            key_name text NOT NULL,
            at       timestamptz NOT NULL DEFAULT now()
        );
        CREATE INDEX ON referral_reads (agency, number);
    """)
