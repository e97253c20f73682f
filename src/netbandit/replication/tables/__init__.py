"""Tables, made from collected runs. Each module is one step of the workflow."""
