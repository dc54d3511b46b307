"""`stage`: the planets' shares of the load, and the stage's transmission error and efficiency."""
