"""Hydrants and hose reels to UNI 10779, and standpipes to NFPA 14."""
