"""Webhooks, pages and CISD referrals."""
