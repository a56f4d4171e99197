"""Tables of sites and of travel times, as people save them."""
