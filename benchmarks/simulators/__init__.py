"""Seeded stores that keep a level by construction, and share no code with `isoproof generate`."""
