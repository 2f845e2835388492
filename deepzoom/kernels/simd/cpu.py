"""What the processor that Numba compiles for can do."""

import llvmlite.binding


def _features() -> set[str]:
    try:
        from numba.core import codegen, config

        return set((codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES).split(","))
    except (ImportError, AttributeError):  # plain vectors are slower, and right on any processor
        return set()


def processor_name() -> str:
    return llvmlite.binding.get_host_cpu_name()


_FEATURES = _features()

# Two machine vectors side by side, so that one works while the other waits for a result.
WIDTH = 16 if "+avx512f" in _FEATURES else 8
HAS_IFMA = "+avx512ifma" in _FEATURES
HAS_AVX2 = "+avx2" in _FEATURES
HAS_WORD_MASKS = HAS_AVX2 and "+avx512f" not in _FEATURES  # a comparison fills each lane with ones
FACTOR_BITS = 52 if HAS_IFMA else 26  # the longest integers that lanes can multiply
