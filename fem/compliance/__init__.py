"""What unit loads on a flank do to one gear, as tables that are made once."""
