"""Time the package against ore_algebra's own method. Run with ``make bench``."""

import ore_hyperexp  # noqa: F401  (starts Sage)
