"""How an office draws: which layers are pipes and which blocks are what."""
