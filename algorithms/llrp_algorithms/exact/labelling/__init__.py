"""Paths of low reduced cost in the graph of levels, found by extending labels."""
