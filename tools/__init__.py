"""Scripts for the developers; none of them is installed with the product."""
