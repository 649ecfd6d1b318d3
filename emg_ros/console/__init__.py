"""The browser console: its web server, what it shows, and its page."""
