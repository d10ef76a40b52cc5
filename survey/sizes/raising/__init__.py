"""From the animals measured to the stock at length."""
