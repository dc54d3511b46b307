"""`life`: bending fatigue of the tooth roots."""
