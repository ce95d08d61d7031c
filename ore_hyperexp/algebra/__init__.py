"""Number fields, their embeddings, and operators: what every stage stands on."""
