"""The modules here turn the config into cases, and those into the rule files' jobs and commands."""
