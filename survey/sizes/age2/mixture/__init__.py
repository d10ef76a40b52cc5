"""Modal analysis: a mixture of normal distributions fitted to a grouped length frequency."""
