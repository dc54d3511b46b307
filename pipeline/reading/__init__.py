"""From a user's text to checked data."""
