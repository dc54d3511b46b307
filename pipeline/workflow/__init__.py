"""The keys of a workflow, its variants and sweep, and the gears that they stand for."""
