"""From the cells of a sheet to a labelled array."""
