"""The variable neighbourhood descent and its moves."""
