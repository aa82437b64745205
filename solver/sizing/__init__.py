"""Choosing catalogue sizes: estimates propose, and the full calculation decides."""
