"""Reads and checks policies, from a file, a frame or a range. It values nothing."""
