"""What each name stands for, and small exact instances of it."""
