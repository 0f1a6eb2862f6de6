"""Checks that a fault was reported, that maydays flowed again, and that nothing grew while it lasted."""

import math
from statistics import median

from .effects import mayday_times
from .evidence import Evidence, Verdict, Window, named

REPORTED_WITHIN, FLOWING_WITHIN = 15, 10
ALLOWED_GROWTH = {"threads": 4, "files": 24, "memory": 30 << 20}
"""A client that is trying to connect holds a thread and some files, so the counts move by this much without a leak."""


def seconds_to_report(evidence: Evidence, window: Window) -> dict[str, float]:
    during = [alarm for alarm in evidence.alarms if window.began <= alarm.at <= window.ended]
    first = {alarm.signal: alarm.at - window.began for alarm in sorted(during, reverse=True)}
    return {signal: first.get(signal, math.inf) for signal in window.signals}


def faults_reported(evidence: Evidence) -> Verdict:
    verdict = Verdict(sum(len(window.signals) for window in evidence.windows), note="signals, each quiet beforehand")
    for window in evidence.windows:
        verdict.wrong += [f"{signal} was raised before: {window.fault}" for signal in window.raised_before]
        for signal, seconds in seconds_to_report(evidence, window).items():
            verdict.expect(seconds < math.inf, f"{signal} never reported: {window.fault}")
    return verdict


def faults_reported_in_time(evidence: Evidence) -> Verdict:
    times = [(one.fault, *time) for one in evidence.windows for time in seconds_to_report(evidence, one).items()]
    verdict = Verdict(len(times), note=f"signals; the slowest took {max((one[2] for one in times), default=0):.1f} s")
    for fault, signal, seconds in times:
        verdict.expect(seconds <= REPORTED_WITHIN, f"{signal} took {seconds:.1f} s to report: {fault}")
    return verdict


def flowing_after_promotion(evidence: Evidence) -> Verdict:
    """A mayday that was waiting at the promotion is timed from then, and a later one from when it was sent."""
    waits = [
        sent + max(times) - max(sent, window.began)
        for window in evidence.windows
        for sent, *times in mayday_times(evidence)
        if window.after_promotion and window.meets(sent, sent + max(times))
    ]
    slowest = max(waits, default=0)
    verdict = Verdict(len(waits), note=f"maydays; the slowest took {slowest:.1f} s to dispatch and the webhook")
    verdict.expect(slowest <= FLOWING_WITHIN, f"a mayday took {slowest:.1f} s after a promotion")
    return verdict


def loss_reported(evidence: Evidence) -> Verdict:
    """The other checks show that nothing answered is missing. This one shows that the product tells the truth of it."""
    kept = {event["hash"] for event in evidence.events()}
    put_back = sum(restored for _, restored in evidence.reported_lost)
    verdict = Verdict(len(evidence.reported_lost), note=f"events that Postgres lost; {put_back:,} were put back")
    if missing := sorted({event["type"] for event, restored in evidence.reported_lost if not restored}):
        verdict.note += f", and the rest are of the types {', '.join(missing)}"
    for event, restored in evidence.reported_lost:
        verdict.expect(restored == (event["hash"] in kept), f"{named(event)} is reported as put back: {restored}")
    verdict.expect(any("lost events" in line for line in evidence.logged), "no service logged the loss as an error")
    return verdict


def nothing_grows_without_kafka(evidence: Evidence) -> Verdict:
    """Compare each replica's second fifth of an outage with its last. In the first, its clients are still closing."""
    verdict, most = Verdict(), dict.fromkeys(ALLOWED_GROWTH, 0.0)
    for window in (window for window in evidence.windows if window.without_kafka):
        fifth = (window.ended - window.began) / 5
        for replica in sorted({usage.replica for usage in evidence.usage}):
            early, late = (
                [one for one in evidence.usage if one.replica == replica and 0 <= one.at - start <= fifth]
                for start in (window.began + fifth, window.ended - fifth)
            )
            verdict.looked_at += bool(early and late)
            for name, allowed in ALLOWED_GROWTH.items() if early and late else ():
                growth = median(getattr(one, name) for one in late) - median(getattr(one, name) for one in early)
                most[name] = max(most[name], growth)
                verdict.expect(growth <= allowed, f"the {name} of {replica} grew by {growth:,.0f}: {window.fault}")
    grown = f"{most['threads']:.0f} threads, {most['files']:.0f} files and {most['memory'] / 1e6:.0f} MB"
    verdict.note = f"replicas in an outage; none grew by more than {grown}"
    return verdict
