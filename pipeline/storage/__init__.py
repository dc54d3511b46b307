"""What outlives a run: the cache, and the files in a user's folder."""
