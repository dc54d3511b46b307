"""One tooth in closed form: its stiffness, its root stress and the relief that it needs."""
