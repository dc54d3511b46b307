"""`harmonic`: steady response of a gear or the assembly, at the tip of a loaded tooth."""
