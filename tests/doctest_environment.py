"""The names that doctests start with: all of Sage, or as much of it as the passagemath wheels hold."""

try:
    from sage.all import *  # noqa: F403
except ImportError:
    from passagemath_plot import *  # noqa: F403
    from passagemath_repl import *  # noqa: F403
    from passagemath_schemes import *  # noqa: F403
    from passagemath_singular import *  # noqa: F403
