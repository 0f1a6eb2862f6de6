"""An agency's procedure as data: the profile language and its rule engine."""
