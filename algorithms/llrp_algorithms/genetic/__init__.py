"""Populations, crossovers and mutation. Private."""
