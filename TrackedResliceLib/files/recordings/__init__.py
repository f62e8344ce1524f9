"""Plus recordings and configurations."""
