"""What a scene keeps for undo."""
