"""Is a picture right, and what does precision cost?"""
