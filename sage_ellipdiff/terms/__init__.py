"""Hyperexponential terms, their normal form, their printing and their complex values."""
