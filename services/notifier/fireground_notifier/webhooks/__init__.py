"""Signed webhooks, and the subscriptions to them."""
