"""Follow past plans through the demand that came after them, and score them."""
