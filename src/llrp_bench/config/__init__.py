"""Hydra's composition of configs, overrides, and the user's plug-ins."""
