"""The notifier's routes."""

from . import deliveries, subscriptions

ROUTERS = (subscriptions.router, deliveries.router)
