"""`wear`: Archard's wear of both flanks, fed back into the contact."""
