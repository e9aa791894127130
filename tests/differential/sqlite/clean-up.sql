// Nothing outlives the files.
