"""prediction: the logs and classes that a well lacks, learnt from the wells that have them."""
