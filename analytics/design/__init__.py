"""Models and searches that choose a design."""
