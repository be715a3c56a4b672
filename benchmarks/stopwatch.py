"""Run a command, and print its seconds, its processor seconds, and its peak megabytes."""

import resource
import subprocess
import sys
import time

start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
seconds = time.perf_counter() - start
used = resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = used.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
print(seconds, used.ru_utime + used.ru_stime, megabytes)
