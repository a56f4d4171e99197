"""The linear programme over routes, and the integer programme over a complete pool."""
