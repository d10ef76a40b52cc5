"""What differs between two output folders: the numbers, and what they were made from."""
