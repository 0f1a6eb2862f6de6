"""The notifier's routes."""

from . import contacts, deliveries, links, referrals, referring, subscriptions

ROUTERS = tuple(module.router for module in (subscriptions, deliveries, contacts, links, referring, referrals))
