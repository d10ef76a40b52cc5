"""From densities to the stock: the design, the stratified estimator, totals and distribution."""
