"""Weight at length: published curves, and those fitted to specimens."""
