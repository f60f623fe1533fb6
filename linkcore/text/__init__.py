"""Results put into words, for pages, reports and the command line alike."""
