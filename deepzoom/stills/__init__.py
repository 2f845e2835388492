"""Finished pictures: anti-aliased, annotated, of any size."""
