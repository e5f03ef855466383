"""Usage: scipy_ode.py REPEATS MODULE...; prints a line of JSON for each problem.

least_squares with forward differences, over solve_ivp with LSODA and the exact Jacobian of the rates.
"""
import importlib
import json
import sys
import time

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

TOLERANCE = 1e-8
# The default step is as small as the error of the integration, and then most of these fits stop short of the minimum.
DIFFERENCE_STEP = 1e-5


def fit(model):
    facts = model.facts
    readings, scales, start = (np.array(facts[key]) for key in ("readings", "scales", "start"))
    n = len(scales)
    experiments = []
    for number, c in enumerate(facts["constants"]):
        rows = readings[readings[:, 0] == number]
        times, places = np.unique(rows[:, 1], return_inverse=True)
        experiments.append((c, times, places, rows[:, 2].astype(int), rows[:, 3], rows[:, 4]))

    def residuals(relative):
        p = (relative * start).tolist()
        parts = []
        for c, times, places, states, values, weights in experiments:
            solution = solve_ivp(
                lambda t, y: model.rates(t, y.tolist(), p, c, [0.0] * n),
                (facts["start_time"], times[-1]),
                model.initial(0, None, p, c, [0.0] * n),
                method="LSODA",
                jac=lambda t, y: model.jacobian(t, y.tolist(), p, c, np.zeros(n * n)).reshape(n, n).T,
                t_eval=times,
                rtol=TOLERANCE,
                atol=TOLERANCE * scales / 100,
            )
            parts.append(weights * (values - solution.y[states, places]))
        return np.concatenate(parts)

    # The gradient test is off, since it depends on the units of the data.
    result = least_squares(residuals, np.ones(len(start)), method="lm", diff_step=DIFFERENCE_STEP, gtol=1e-15)
    return result.x * start, 2 * result.cost


for name in sys.argv[2:]:
    module = importlib.import_module(name)
    seconds = []
    for _ in range(int(sys.argv[1])):
        began = time.process_time()
        x, rss = fit(module)
        seconds.append(time.process_time() - began)
    print(json.dumps({"seconds": seconds, "x": x.tolist(), "rss": rss}))
