"""Who is calling, which agencies they act for, and whether their roles allow the request."""
