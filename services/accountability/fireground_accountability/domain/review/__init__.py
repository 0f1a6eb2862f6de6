"""What comes after the fireground: notes, corrections, the review, and the offer of support."""
