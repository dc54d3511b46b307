"""The real shape of a tooth: its flanks with their modifications, its outline and its sweep along the face."""
