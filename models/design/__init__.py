"""Choosing dimensions, by running the closed forms of any model on arrays of designs."""
