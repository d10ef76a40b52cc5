"""Other assessment programs' input files, from a project's series and results."""
