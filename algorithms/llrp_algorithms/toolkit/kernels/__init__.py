"""The compiled loops behind the toolkit. They are private."""
