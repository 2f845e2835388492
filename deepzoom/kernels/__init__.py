"""Numba code on arrays and scalars, in four floors: simd, numbers, pixels, picture.

Each floor stands on those before it. Callers validate; nothing here checks its arguments.
"""
