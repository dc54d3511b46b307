"""Natural modes and harmonic response, of one gear and of the pair."""
