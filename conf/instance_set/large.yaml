# The instances of the paper's ablations.
include: [tuzun, prodhon]
least_customers: 100
