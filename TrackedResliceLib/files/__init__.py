"""Readers for recordings, electrode tables, transforms and volumes."""
