"""The way in for analysts to the embedded server.

That server is built without TLS, and trusts whoever reaches its socket. So it is never opened to
the network itself. A relay listens in its place, speaks TLS, and passes on one login alone.
"""
