"""Files for CAD, for other solvers and for other gear programs."""
