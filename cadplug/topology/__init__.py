"""A Sketch to Networks: joints, labels, levels, repairs."""
