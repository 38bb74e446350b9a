"""Tables, bulk reads and writes, and the embedded server."""
