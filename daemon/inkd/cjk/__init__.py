"""Chinese and Japanese characters."""
