"""Reading incidents: their list, each one's board and timeline, and the live feed."""
