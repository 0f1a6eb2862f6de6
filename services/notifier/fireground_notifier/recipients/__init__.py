"""Whom the notifier tells: webhook subscriptions, contacts and CISD coordinators."""
