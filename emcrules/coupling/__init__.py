"""Joins the outside to the inside through the leaks, and searches for the worst case."""
