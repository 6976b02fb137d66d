"""Fixtures that give tests a real database, worker and browser."""
