"""One module for each format. Each turns a laid-out document into a file's bytes."""
