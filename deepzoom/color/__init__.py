"""From a field to RGB."""
