"""Sprinkler systems: their geometry, and the rules of EN 12845 and NFPA 13."""
