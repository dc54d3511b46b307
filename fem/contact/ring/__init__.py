"""What a ring adds to the contact: its bending between supports, and its give at other meshes."""
