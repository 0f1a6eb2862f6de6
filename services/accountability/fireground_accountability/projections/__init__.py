"""Tables that are folded from the journal, and can be dropped."""
