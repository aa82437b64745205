"""Networks in, results out: hydraulics, searches, sizing and the rules of each standard."""
