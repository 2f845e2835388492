"""What the processor that Numba compiles for can do."""

from numba.core import codegen, config

_features = set((codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES).split(","))

# Two machine vectors side by side, so that one works while the other waits for a result.
WIDTH = 16 if "+avx512f" in _features else 8
HAS_IFMA = "+avx512ifma" in _features
HAS_AVX2 = "+avx2" in _features
HAS_WORD_MASKS = HAS_AVX2 and "+avx512f" not in _features  # a comparison fills each lane with ones
FACTOR_BITS = 52 if HAS_IFMA else 26  # the longest integers that lanes can multiply
