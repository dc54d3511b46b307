"""The gears themselves, for the terminal and the report: their data, and the charts of their modifications."""
