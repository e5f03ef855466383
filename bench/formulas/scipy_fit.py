"""Fits one problem from standard input with SciPy's defaults, and prints the median CPU time of a fit."""
import json
import math
import statistics
import sys
import time

import numpy as np
from scipy import integrate, optimize, special

problem = json.load(sys.stdin)


def cylinder(q, a, r, l, b):
    def intensity(t):
        across, along = q * r * math.sin(t), q * l * math.cos(t) / 2
        return (2 * special.j1(across) / across * math.sin(along) / along) ** 2 * math.sin(t)

    return a * integrate.quad(intensity, 0, math.pi / 2)[0] + b


def diode(v, light, dark, n, rs, rp):
    def excess(c):
        return light - dark * math.expm1((v + c * rs) / (n * 0.0257)) - (v + c * rs) / rp - c

    return optimize.brentq(excess, -5, 5)


model = {"cylinder": cylinder, "diode": diode}[problem["name"]]
y, sigma, start = (np.array(problem[key]) for key in ("y", "sigma", "start"))


def residuals(parameters):
    values = parameters.tolist()
    return (y - [model(x, *values) for x in problem["x"]]) / sigma


seconds = []
for _ in range(5):
    before = time.process_time()
    fit = optimize.least_squares(residuals, start, bounds=(0, np.inf), x_scale=start)
    seconds.append(time.process_time() - before)
print(json.dumps({"seconds": statistics.median(seconds), "rss": 2 * fit.cost}))
