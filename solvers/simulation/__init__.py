"""Running cases through the kernel."""
