"""Numba code on arrays and scalars, in four layers: simd, numbers, pixels, picture.

Each imports only those before it. Callers validate; nothing here checks its arguments.
"""
