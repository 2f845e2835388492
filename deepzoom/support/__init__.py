"""What every package uses, and what knows nothing of fractals: checks, files, options, progress, threads, numbers."""
