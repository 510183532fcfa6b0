"""Charts, and the picture that holds them."""
