"""What answers to the reader in a live notebook."""
