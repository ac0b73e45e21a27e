"""Rule text to checked rules, and back."""
