"""The load capacity of steel gears by ISO 6336."""
