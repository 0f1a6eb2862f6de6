"""Who is on which crew, who is on scene, and which agencies may see the incident. There is no I/O here."""
