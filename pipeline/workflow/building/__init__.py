"""From the workflow's keys and units to the geometry's objects."""
