"""Trains the network that balances a fill's detail."""
