"""REXS gearbox models, read and written."""
