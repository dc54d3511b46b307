"""`modal`: natural frequencies and mode shapes of each gear and of the assembly."""
