"""From the animals that were aged to the stock at age."""
