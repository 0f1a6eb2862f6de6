"""Pages to people by e-mail, SMS and push, and their acknowledgement."""
