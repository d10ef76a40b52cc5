"""Each catch's weight, set against its own count and lengths."""
