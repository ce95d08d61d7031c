"""Start Sage before any test module imports a piece of it."""

import ore_hyperexp  # noqa: F401
