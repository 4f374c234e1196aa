"""Linear algebra modulo primes, and the way back to characteristic zero. Internal."""
