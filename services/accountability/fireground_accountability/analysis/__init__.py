"""The post-incident analysis."""
