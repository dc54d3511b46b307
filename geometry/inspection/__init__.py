"""What goes on a drawing, and is measured on the gear."""
