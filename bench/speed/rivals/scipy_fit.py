"""Usage: scipy_fit.py SETTING REPEATS MODEL FILE [MODEL FILE ...]; prints a line of JSON for each problem.

With ON_REQUEST set, it does so for each problem whose number it reads.
"""
import json
import os
import sys
import time

import nist
import numpy as np
from scipy.optimize import least_squares


def peaks(p, c):
    x, y = c
    return p[0] * np.exp(-p[1] * x) + sum(p[k] * np.exp(-(((x - p[k + 1]) / p[k + 2]) ** 2)) for k in (2, 5)) - y


def peaks_jacobian(p, c):
    x = c[0]
    J = np.empty((8, len(x)))
    J[0] = np.exp(-p[1] * x)
    J[1] = -p[0] * x * J[0]
    for k in (2, 5):
        u = (x - p[k + 1]) / p[k + 2]
        J[k] = np.exp(-u * u)
        J[k + 1] = (2 * p[k] / p[k + 2]) * u * J[k]
        J[k + 2] = J[k + 1] * u
    return J.T


def wide(p, c):
    height, centre, width = p.reshape(3, -1, 1)
    return (height / (1 + ((c[0] - centre) / width) ** 2)).sum(axis=0) - c[1]


def wide_jacobian(p, c):
    height, centre, width = p.reshape(3, -1, 1)
    u = (c[0] - centre) / width
    shape = 1 / (1 + u * u)
    by_centre = (2 * height / width) * u * shape * shape
    return np.vstack([shape, by_centre, by_centre * u]).T


def fit(model, file, setting, repeats):
    numbers = np.fromfile(file)
    rows, columns, size = numbers[:3].astype(int)
    start, data = numbers[3 : 3 + size], list(numbers[3 + size :].reshape(columns, rows))
    functions = {**vars(nist), **globals()}
    options = {"method": "trf" if "trf" in setting else "lm", "x_scale": "jac", "max_nfev": 10000}
    if "differences" not in setting:
        options["jac"] = functions[model + "_jacobian"]
    if "tight" in setting:
        options.update(ftol=1e-15, xtol=1e-15, gtol=1e-15)
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = least_squares(functions[model], start, args=(data,), **options)
        seconds.append(time.perf_counter() - started)
    return {"seconds": seconds, "x": list(result.x), "rss": 2 * result.cost}


np.seterr(all="ignore")
problems = list(zip(sys.argv[3::2], sys.argv[4::2]))
for index in sys.stdin if "ON_REQUEST" in os.environ else range(len(problems)):
    print(json.dumps(fit(*problems[int(index)], sys.argv[1], int(sys.argv[2]))), flush=True)
