"""matrix_fit: the matrix and Archie's a and m, fitted to the logs of each zone and lithology."""
