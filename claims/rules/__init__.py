"""Which of the paper's assumptions the reference mechanisms meet, and how that is known."""
