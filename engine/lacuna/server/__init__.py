"""The engine as the plug-ins see it: `python -I -m lacuna.server` answers requests on its standard streams."""
