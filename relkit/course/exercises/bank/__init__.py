"""The course's exercises: one module a lesson, easy to hard. Every module here is loaded.

A released exercise keeps its name and, for each seed, its numbers. So leave its draws, conditions and
mistakes as they are, and add a new exercise instead. Its wording is free to improve.
"""
