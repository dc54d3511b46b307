"""The loaded contact of a pair, and what follows from it."""
