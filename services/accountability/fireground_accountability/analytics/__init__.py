"""Figures over many incidents, for the API and for analysts' SQL."""
