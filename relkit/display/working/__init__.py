"""A model's working, as a student would write it out."""
