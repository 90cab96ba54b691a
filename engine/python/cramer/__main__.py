"""The `cramer` command, which is the compiled program within the package."""

import os
import sys
from pathlib import Path


def main() -> None:
    """Becomes the program, so that signals and the exit status are its own."""
    os.execv(Path(__file__).parent / "bin" / "cramer", ["cramer", *sys.argv[1:]])


if __name__ == "__main__":
    main()
