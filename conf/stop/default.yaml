# The algorithm's own budget. Whichever limit is given and comes first ends the run.
generations: null
seconds: null
target: null
