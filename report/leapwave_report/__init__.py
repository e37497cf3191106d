"""Turns the files that a leapwave run writes into a page with figures."""
