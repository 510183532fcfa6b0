"""A small helper package for a course in reliability engineering."""
