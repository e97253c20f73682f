"""What the rule files ask for: the config as cases, and those as jobs, folders and commands."""
