"""The application: command line, project settings, steps and report."""

__version__ = "0.1.0"

__all__ = ["__version__"]
