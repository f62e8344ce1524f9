"""Replaying a recording through a volume: the run, its table of poses and its pictures."""
