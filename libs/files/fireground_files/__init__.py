"""Reads and writes files as people save and open them: text, CSV, workbooks and YAML."""
