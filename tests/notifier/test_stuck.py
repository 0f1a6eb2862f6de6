"""A receiver that does not take a mayday."""

from tests.harness import soon
from tests.receivers import Receiver


def test_the_board_says_so_until_the_mayday_has_got_through(metro, sql):
    with Receiver(lambda call: 500) as cad:
        cad.subscribe(metro, "mayday.declared")
        fire = metro.open()
        fire.report("mayday.declared", unit="E1")
        cad.wait_for("mayday.declared")
        sql("UPDATE notifier.deliveries SET created_at = created_at - interval '8 s' WHERE incident = %s", [fire.id])

        soon(lambda: fire.board()["stalled"] == ["an incident's webhooks or pages in notifier"])

        cad.answer = lambda call: 204
        soon(lambda: fire.board()["stalled"] == [])


def test_an_answer_of_410_ends_the_delivery_and_keeps_the_subscription(metro):
    with Receiver(lambda call: 410) as cad:
        cad.subscribe(metro, "mayday.declared")
        fire = metro.open()

        fire.report("mayday.declared", unit="E1")

        assert fire.wait_for("notification.failed")["data"]["attempts"] == 1
        fire.report("mayday.declared", unit="E2")
        cad.wait_for("mayday.declared", 2)
