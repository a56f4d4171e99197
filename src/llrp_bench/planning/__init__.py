"""Solving one instance for a planner, and writing the plan."""
