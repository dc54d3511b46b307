"""What the tool leaves of a blank."""
