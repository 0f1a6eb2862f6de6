"""Scenarios over HTTP, for the console. They need the deciding code of two services, so they live here."""
