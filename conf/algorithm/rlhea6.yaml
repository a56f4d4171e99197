# RLHEA with a fixed penalty.
defaults:
  - rlhea
  - override penalty: fixed
