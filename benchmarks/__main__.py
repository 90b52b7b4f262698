"""Run every benchmark module, or those named on the command line."""

import importlib
import os
import pkgutil
import platform
import sys
from importlib.metadata import version

import benchmarks
from demoflux.service.operation.threads import default_to_one_blas_thread

# As in the service. With more threads the timings change, and so does the last bit of an answer.
default_to_one_blas_thread()

names = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
names = [name for name in names if name not in ("__main__", "timing", "serving")]
if unknown := set(sys.argv[1:]) - set(names):
    sys.exit(f"No benchmark {', '.join(unknown)}. Known: {', '.join(names)}.")

print(
    f"{os.cpu_count()} cores, {platform.machine()}, "
    f"Python {platform.python_version()}, NumPy {version('numpy')}"
)
for name in sys.argv[1:] or names:
    print(f"\n{name}")
    importlib.import_module(f"benchmarks.{name}").run()
