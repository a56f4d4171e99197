"""Customers and depots from tables."""
