"""Readers for recordings and electrode tables."""
