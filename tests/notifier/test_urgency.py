from datetime import UTC, datetime

import pytest

from fireground_contracts.facts import Urgency
from fireground_notifier.domain.urgency import pause_after, read_retry_after


def test_the_first_retry_comes_within_two_seconds_and_later_ones_back_off():
    pauses = [pause_after(attempts, Urgency.ROUTINE) for attempts in range(1, 200)]

    assert pauses[0] < 2
    assert pauses == sorted(pauses)
    assert pauses[-1] == 600


def test_no_receiver_can_put_a_mayday_off_for_long():
    assert pause_after(50, Urgency.DISTRESS, retry_after=10**9) == 30
    assert pause_after(50, Urgency.ROUTINE, retry_after=float("inf")) == 3600


@pytest.mark.parametrize(
    ("header", "seconds"),
    [(" 7", 7), ("Sat, 14 Mar 2026 02:01:00 GMT", 60), ("soon", None), ("nan", None), ("-1", None), (None, None)],
)
def test_retry_after_is_seconds_or_a_date(header, seconds):
    assert read_retry_after(header, datetime(2026, 3, 14, 2, tzinfo=UTC)) == seconds
