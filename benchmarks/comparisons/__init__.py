"""The sections of the validation page."""
