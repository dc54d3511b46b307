"""A ring on supports: what letting go of its outer circle between them adds to the tables of the wholly held ring."""
