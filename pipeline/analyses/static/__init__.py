"""`static`: loaded contact over the mesh cycle."""
