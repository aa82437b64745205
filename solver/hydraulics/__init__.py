"""Pressure networks: fittings, the Newton solver, and the search for the worst open outlets."""
