"""Stills, films and checks that are made in the background."""
