# Prins, Prodhon and Wolfler Calvo (2006).
include: [prodhon]
