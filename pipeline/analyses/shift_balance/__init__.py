"""`shift_balance`: the profile shifts that make both ends of the path alike."""
