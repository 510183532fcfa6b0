"""What keeps the models fast and exact. No lesson needs it, and it imports nothing from above."""
