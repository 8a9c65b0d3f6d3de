"""Test problems, and the published figures as data."""
