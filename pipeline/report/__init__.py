"""The HTML report: analyses describe it in blocks, and this package draws them."""
