"""Accountability's routes. The busiest come first, since they are tried in order."""

from . import agencies, analysis, analytics, feed, hindsight, incidents, keys, profiles, reports, rosters, timeline

ROUTERS = (
    reports.router,
    incidents.router,
    timeline.router,
    feed.router,
    agencies.router,
    keys.router,
    profiles.router,
    rosters.router,
    analysis.router,
    hindsight.router,
    analytics.router,
)
