from fireground_accountability.analysis.chart import INK, charts
from tests.analysis.fires import Fire
from tests.harness import CREW


def talkative():
    fire = Fire()
    fire.report(10, "unit.checked_in", unit="E1", members=CREW)
    for index, channel in enumerate(["TAC1", "TAC1", "TAC1", "TAC2", "TAC2", "A", "A", "B", "C"]):
        fire.report(20 + 30 * index, "radio.heard", radio=7102, channel=channel)
    return fire


def test_the_chart_has_a_lane_for_each_busy_channel_with_a_tick_for_each_transmission():
    analysis = talkative().analysis()

    (chart,) = charts(analysis)

    ticks = [mark.y + mark.height / 2 for mark in chart.marks if mark.colour == INK and mark.height]
    rows = {mark.text: mark.y for mark in chart.marks if mark.text in ("TAC1", "TAC2", "A", "others")}
    assert {name: ticks.count(y) for name, y in rows.items()} == {"TAC1": 3, "TAC2": 2, "A": 2, "others": 2}
    assert analysis.transmissions[0].member == "metro:102"
