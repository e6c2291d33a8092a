class Refusal(Exception):
    """A request that the rules of the office do not allow. Its text is for the user, in their language."""

    status = 409

    def __init__(self, text: str, field: str | None = None) -> None:
        super().__init__(text)
        self.field = field
