"""`subsurface`: the stress under the contact, and the flash temperature along the path."""
