"""Searching for an algorithm's best settings, with Optuna."""
