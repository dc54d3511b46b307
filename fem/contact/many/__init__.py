"""Many designs of one pair in one call."""
