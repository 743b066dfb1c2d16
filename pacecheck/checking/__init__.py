"""Running the engines on claims, and adding up what they find."""
