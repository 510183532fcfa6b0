"""Pictures, tables, equations and explorers for the lessons."""
