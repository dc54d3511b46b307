"""One variant through its analyses, and the figures that come out."""
