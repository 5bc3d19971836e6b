"""Boarding times, optimal policies, tables and simulation."""
