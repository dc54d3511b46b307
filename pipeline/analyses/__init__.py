"""One module or folder for each analysis: its options, its run, its result and its section of the report."""
