# Every instance of the paper.
include: [tuzun, prodhon, barreto]
