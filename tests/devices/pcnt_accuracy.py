"""Measures calibration on simulated receivers: python -m tests.devices.pcnt_accuracy"""

from contextlib import suppress
from itertools import product

import numpy as np

from inkd.devices.pcnt_fit import CalibrationRefused, calibrate
from tests.support.pcnt import LAYOUTS, Pcnt, page_errors

if __name__ == "__main__":
    trials = list(enumerate(product(LAYOUTS.values(), range(5))))
    for noise, aim in [(0.05, 0.1), (0.1, 0.25), (0.3, 0.25), (0.1, 0.6)]:
        accepted = []
        for seed, (layout, _) in trials:
            with suppress(CalibrationRefused):
                calibration = calibrate(Pcnt(**layout, noise=noise, seed=seed).taps(aim))
                accepted.append(list(page_errors(calibration, layout)))
        print(f"noise {noise} mm, aim {aim} mm: {len(accepted)} of {len(trials)} accepted")
        if accepted:
            print("  median, 99th percentile, worst:", np.percentile(accepted, [50, 99, 100]).round(2))
