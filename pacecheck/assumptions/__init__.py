"""Which of the paper's assumptions a mechanism meets, and how that is known."""
