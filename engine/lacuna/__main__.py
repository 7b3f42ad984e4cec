"""`python -m lacuna` is the `lacuna` command."""

from .cli.main import run

if __name__ == "__main__":
    run()
