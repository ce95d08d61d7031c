"""What users get back: terms, right factors, the report and its picture."""
