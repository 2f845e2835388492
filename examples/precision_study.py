"""How many bits one view needs, and what the engine saves over direct iteration. The plot needs the `plot` extra."""

import deepzoom as dz


def study(view, seconds):
    result = dz.bench(view=view, seconds=seconds)
    for row in result["tables"]["bits"]:
        print(f"{row['bits']:5} bits: the worst pixel is off by {row['shift']:.1e} of its width")
    summary = "It needs {bits_needed} bits, and is {speedup:,.0f} times as fast as direct iteration."
    print(summary.format(**result["tables"]["view"][0]))
    return result


if __name__ == "__main__":
    dz.save_bench(study(dz.dive("1e50", seed=1)[-1].view(), seconds=10), "study.png")
