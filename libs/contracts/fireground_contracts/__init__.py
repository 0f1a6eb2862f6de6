"""The public vocabulary that clients and all three services share: reports, events, names and refusals."""
