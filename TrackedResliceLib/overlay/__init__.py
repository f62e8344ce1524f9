"""All that is drawn over a view."""
