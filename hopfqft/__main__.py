"""``python -m hopfqft`` is the ``hopfqft`` command."""

from hopfqft.cli import main

if __name__ == "__main__":
    main()
