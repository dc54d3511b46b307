"""`failure_mode`: whether the root breaks or the flank pits first, and at what torque."""
