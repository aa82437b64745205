"""Hydrants, sprinklers and water spray, to their standards, and their water supply."""
