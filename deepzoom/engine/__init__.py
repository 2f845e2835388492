"""From a view to a field: choose the reference, build the skips, and run the pixels."""
