"""`pitchline view`: a run's fields in a window."""
