"""One HTML file that shows the results to those without CAD, and needs no network."""
