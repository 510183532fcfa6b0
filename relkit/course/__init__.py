"""Exercises, handouts and the command line."""
