"""The compiled time stepper."""
