"""Frames and sound into a file."""
