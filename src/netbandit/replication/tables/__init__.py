"""These modules make tables from the collected runs. Most are one step of the workflow."""
