# Schneider and Löffler (2019), with at most 5 depots and the fleet filled to 90%.
include: [schneider]
