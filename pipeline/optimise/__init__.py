"""The `optimise` analysis: many designs, chosen by a search."""
