"""One file for each subject. It holds the subject's reports, then its facts with their timeline sentences."""
