"""Hold networks, effects and hard instances in memory. Nothing here touches a file."""
