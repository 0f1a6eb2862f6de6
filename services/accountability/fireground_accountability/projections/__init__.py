"""Tables that are made from the journal."""

from pathlib import Path

from .figures import FIGURES
from .incidents import INCIDENTS, WHEREABOUTS

PROJECTIONS = (INCIDENTS, WHEREABOUTS, *FIGURES)
VIEWS = Path(__file__).with_name("views.sql").read_text(encoding="utf-8")
