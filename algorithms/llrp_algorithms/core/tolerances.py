"""What the verifier allows, which a bound must allow too."""

# A load may pass a capacity by this share.
LOAD_TOLERANCE = 1e-9
# Heuristics allow half, so that no order of summing makes their solutions infeasible.
LOAD_SLACK = LOAD_TOLERANCE / 2
