"""The pages that moderators work in: home, try a text, and the review queue."""
