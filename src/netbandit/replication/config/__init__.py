"""The config: its shape, its layers, its checks, and how it departs from the shipped one."""
