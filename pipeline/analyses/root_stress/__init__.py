"""`root_stress`: the closed-form root stress along the path, and how well the usual short cuts follow it."""
