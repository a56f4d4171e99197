"""The algorithms that RLHEA's paper compares with. ``docs/rivals.md`` lists each choice of ours.

The heuristics are reconstructions from short descriptions, and not their authors' code.
"""

from llrp_algorithms.literature.gbils import GBILS
from llrp_algorithms.literature.m_ils import MILS
from llrp_algorithms.literature.ma import MA
from llrp_algorithms.literature.milp.solver import MILP1, MILP2
from llrp_algorithms.literature.rga import RGA
from llrp_algorithms.literature.sa_vnd import SAVND

__all__ = ["GBILS", "MA", "MILP1", "MILP2", "MILS", "RGA", "SAVND"]
