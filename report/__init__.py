"""Results in, HTML and Markdown out. Nothing here checks anything."""
