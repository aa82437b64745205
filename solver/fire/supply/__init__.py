"""Pumps, mains and tanks, against the demand of the systems that they feed."""
