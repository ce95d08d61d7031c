"""The report of a search: its data, its words and its picture."""
