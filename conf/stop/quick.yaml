# One second a run.
seconds: 1
