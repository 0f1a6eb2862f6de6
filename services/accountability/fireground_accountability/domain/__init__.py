"""The rules of accountability. They do no I/O, and the time is passed in.

`state.py` holds an incident's data. Each subject has a file that reads from top to bottom: decide its reports, apply
its events, raise its alerts. `decider.py` lists the subjects.
"""
