# A reconstruction of the recursive granular algorithm of Moshref-Javadi and Lee (2016).
_target_: llrp_algorithms.literature.RGA
coarsest: 8  # customers moved at a time, at first; halved after a pass without a gain
