"""The `lacuna` command. Each subcommand imports only what it needs, since start-up is much of a small fill."""
