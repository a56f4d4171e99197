"""What the verifier allows, for the solvers whose bounds must allow as much."""

# A load may pass a capacity by this share.
LOAD_TOLERANCE = 1e-9
