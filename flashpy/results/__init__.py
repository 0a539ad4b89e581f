"""Result files: their formats, keeping them safe, and reading them back."""
