"""Scores, tests and estimates."""
