"""Finite-element figures beside independent models, under the conditions that each of those assumes."""
