"""The error for a user's mistake, kept at the bottom so that every package can raise it."""


class InputError(ValueError):
    """Something that the user can put right. The message names the file, place, cause and cure."""
