"""Domestic cold and hot water, by load units."""
