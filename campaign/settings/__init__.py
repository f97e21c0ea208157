"""What study and system files share: kinds of value, dotted keys, and error messages."""
