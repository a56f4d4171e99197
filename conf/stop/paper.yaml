# The paper's budget, for any algorithm.
generations: 5000
