"""Projects made from other programs' files."""
