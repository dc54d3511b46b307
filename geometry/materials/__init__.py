"""What a gear is made of: its constants, its heat treatment, and the library."""
