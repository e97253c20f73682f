"""Define the config, merge its layers, check it, and compare it with the shipped one."""
