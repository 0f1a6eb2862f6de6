"""Maydays. A declaration is never refused, and only a report from command ends one."""
