"""Block diagrams, networks and state diagrams."""
