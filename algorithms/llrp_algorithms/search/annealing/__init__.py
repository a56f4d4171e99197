"""Simulated annealing over ruin and recreate and Or-opt, for the problem with all its features."""
