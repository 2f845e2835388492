"""Gates: where orbits crawl past a nearly neutral cycle, as they do in a valley, a cusp or a bond.

gate.py          what is known of one, and the mathematics
crawl.py         sees an orbit crawling, and guesses the cycle
normal_form.py   fits the coordinate in which a passage has a closed form. Pixels use that
finding.py       puts those together, and makes the jumps by which the reference passes
"""
