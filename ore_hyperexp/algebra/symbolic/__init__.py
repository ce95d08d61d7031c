"""Numbers as symbolic expressions: by radicals where they can be, and else by ``root_of``."""
