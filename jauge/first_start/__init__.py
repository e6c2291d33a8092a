"""The pages that a server with no office shows, to whoever has the link that it printed."""
