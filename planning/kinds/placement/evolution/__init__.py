"""What the two published evolutionary methods share: the arm's motion, reels in a rack, and repeated runs."""
