# RLHEA that never adds overload.
defaults:
  - rlhea
  - override penalty: feasible_only
