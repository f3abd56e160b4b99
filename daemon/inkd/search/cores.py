"""The threads on which searches run their C."""

import os
from concurrent.futures import ThreadPoolExecutor

CORES = len(os.sched_getaffinity(0))
# Two a core, so that a short scan need not queue behind a long one.
threads = ThreadPoolExecutor(2 * CORES, thread_name_prefix="scan")
