"""One module per topic. Each has ``sections(results)``, empty where there are no results."""
