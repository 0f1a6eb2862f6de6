"""Tables that are made from the journal."""

from .incidents import INCIDENTS, WHEREABOUTS

PROJECTIONS = (INCIDENTS, WHEREABOUTS)
VIEWS = ""
