"""Trains and measures the classifier of Chinese and Japanese characters."""
