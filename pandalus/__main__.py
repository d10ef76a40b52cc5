"""``python -m pandalus``."""

from pandalus.cli import main

if __name__ == "__main__":
    main()
