"""Usage: scipy_odr.py MODEL ERROR START...; reads rows of x and y, and prints the processor time and the sum of squares."""
import sys
import time

import numpy as np
from scipy import odr

MODELS = {
    "line": odr.Model(lambda p, x: p[0] + p[1] * x),
    "sigmoid": odr.Model(lambda p, x: p[0] / (1 + np.exp((p[1] - x) / p[2]))),
    "circle": odr.Model(lambda p, c: (c[0] - p[0]) ** 2 + (c[1] - p[1]) ** 2 - p[2] ** 2, implicit=True),
}

model, error, start = MODELS[sys.argv[1]], float(sys.argv[2]), [float(word) for word in sys.argv[3:]]
x, y = np.loadtxt(sys.stdin, unpack=True)
weight = error**-2
data = odr.Data(np.array([x, y]), 1, wd=weight) if model.implicit else odr.Data(x, y, wd=weight, we=weight)
times = []
for _ in range(2):
    before = time.process_time()
    output = odr.ODR(data, model, beta0=start).run()
    times.append(time.process_time() - before)
print(min(times), output.sum_square)
