"""The pair's vibration along the line of action, and where resonances lie."""
