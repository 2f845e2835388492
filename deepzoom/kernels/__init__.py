"""Numba code on arrays and scalars. Callers validate; nothing here checks its arguments."""
