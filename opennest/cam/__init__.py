"""From a sheet's layout to a machine-neutral toolpath."""
