"""A solution as users hold it: its printed, symbolic and stored forms."""
