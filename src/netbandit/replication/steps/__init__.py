"""The steps that simulate and collect, and what runs any step from a shell."""
