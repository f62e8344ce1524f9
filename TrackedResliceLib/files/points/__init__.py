"""Electrode contacts and planned trajectories."""
