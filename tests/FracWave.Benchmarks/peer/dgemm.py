#!/usr/bin/python3
"""Prints the best rate of OpenBLAS's dgemm on every core, in GFlop/s."""
import os
import time

os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)
if os.path.exists("/proc/cpuinfo") and "avx512f" in open("/proc/cpuinfo").read():
    os.environ["OPENBLAS_CORETYPE"] = "SkylakeX"

import numpy as np

SIZE = 3000
left, right = np.random.rand(2, SIZE, SIZE)
best = np.inf
for _ in range(4):
    start = time.perf_counter()
    left @ right
    best = min(best, time.perf_counter() - start)
print(f"gflops {2 * SIZE ** 3 / best / 1e9:.2f}")
