"""The conduct of long runs: progress, interrupts, the memory limit, threads. Internal."""
