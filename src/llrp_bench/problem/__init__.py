"""The problem: instances, solutions and the verifier."""
