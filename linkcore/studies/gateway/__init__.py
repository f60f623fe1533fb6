"""Where should a second gateway stand, and what would it save?"""
