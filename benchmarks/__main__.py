"""Run every benchmark module, or those named on the command line."""

import importlib
import os
import pkgutil
import platform
import sys

import numpy as np

import benchmarks

names = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
names = [name for name in names if name not in ("__main__", "timing", "serving")]
if unknown := set(sys.argv[1:]) - set(names):
    sys.exit(f"No benchmark {', '.join(unknown)}. Known: {', '.join(names)}.")

print(
    f"{os.cpu_count()} cores, {platform.machine()}, "
    f"Python {platform.python_version()}, NumPy {np.__version__}"
)
for name in sys.argv[1:] or names:
    print(f"\n{name}")
    importlib.import_module(f"benchmarks.{name}").run()
