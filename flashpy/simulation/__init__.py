"""Runs a model: calls the compiled stepper, and turns its state into events and files."""
