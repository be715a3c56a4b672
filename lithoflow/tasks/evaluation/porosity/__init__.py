"""porosity: each log's porosity, and the total and effective porosity by the method chosen."""
