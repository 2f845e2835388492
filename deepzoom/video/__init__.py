"""Zoom videos: a camera path, exponential-map strips, frames, and an encoder."""
