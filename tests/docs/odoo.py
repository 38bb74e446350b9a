"""The recorded Odoo of tests/sources, for a reader who makes only some of the recorded requests."""

from tests.sources.tape import TOKEN, Tape


class SkippingTape(Tape):
    def _play(self, request):
        """Pass over the requests that set Odoo up, and those that only other tests make."""
        wanted = TOKEN.sub("", request)
        while TOKEN.sub("", self._as_of_today(self.exchanges[0][0])) != wanted:
            self.exchanges.pop(0)
        return super()._play(request)
