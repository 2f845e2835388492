"""The area of the set by power, beside that of its main component."""

import deepzoom as dz

print("power   area      main component")
for power in (2, 3, 4, 5, 8, 16, 64, 1024, 16384):
    print(
        f"{power:5}   {dz.area(power, uncertainty=1e-3).area:.3f}     {float(dz.dynamics.main_area(power=power)):.3f}"
    )
