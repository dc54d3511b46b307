"""`rating`: pitting and tooth-root safety by ISO 6336."""
