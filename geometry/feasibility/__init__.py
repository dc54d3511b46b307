"""What cannot be made or cannot run is refused, with its cause and a remedy."""
